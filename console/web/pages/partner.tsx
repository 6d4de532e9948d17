import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { PartnerDetailsView } from '../../views.ts';
import { post, Stack, useApi } from '../api.ts';
import { Action } from '../parts/action.tsx';
import { Card, Facts, Loaded, Page } from '../parts/layout.tsx';
import { navigate, query, withQuery } from '../router.ts';
import { PartnerForm } from './partner-form.tsx';

const TRAIL: [string, string][] = [['Partners', '/partners']];

export const Warnings = ({ warnings }: { warnings: string[] }): JSX.Element => (
  <>
    {warnings.map((warning) => (
      <p key={warning} class="callout warn">
        {warning}.
      </p>
    ))}
  </>
);

export const NewPartner = (): JSX.Element => (
  <Page title="Add a partner" trail={TRAIL}>
    <PartnerForm />
  </Page>
);

function Details({ view: { settings, connection, warnings } }: { view: PartnerDetailsView }): JSX.Element {
  const { id, name = id } = settings;
  const { reload } = useContext(Stack);
  const [copied, setCopied] = useState('Copy as text');
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(connection.map((pair) => pair.join(': ')).join('\n')).then(
      () => setCopied('Copied'),
      () => setCopied('Not copied'),
    );
  async function remove(): Promise<void> {
    await post(`/partners/${id}/remove`);
    reload?.();
    navigate('/partners');
  }
  return (
    <Page
      title={name}
      trail={TRAIL}
      actions={
        <>
          <Action label="Remove" question={`Remove ${name}?`} work={remove}>
            It cannot log in any more, and whatever reaches its inbox is quarantined. Its settings are deleted, and its
            files stay.
          </Action>
          <a class="button" href={withQuery('/files', { partner: id })}>
            Files
          </a>
          <a class="button" href={`/partners/${id}?edit=yes`}>
            Edit
          </a>
        </>
      }
    >
      <Warnings warnings={warnings} />
      <Card
        title="Connection details"
        note="For the partner. Nothing here is secret."
        actions={
          <button type="button" onClick={copy}>
            {copied}
          </button>
        }
      >
        <Facts facts={Object.fromEntries(connection)} />
      </Card>
    </Page>
  );
}

export const Partner = ({ id }: { id: string }): JSX.Element => (
  <Loaded from={useApi<PartnerDetailsView>(`/partners/${id}`)}>
    {(view) =>
      query().edit ? (
        <Page title={`Edit ${view.settings.name ?? id}`} trail={TRAIL}>
          <PartnerForm settings={view.settings} />
        </Page>
      ) : (
        <Details view={view} />
      )
    }
  </Loaded>
);
