import type { JSX } from 'preact';
import type { PartnerView } from '../../views.ts';
import { useApi, useNames } from '../api.ts';
import { Export } from '../parts/controls.tsx';
import { Badge, Card, Empty, Facts, Loaded, Page } from '../parts/layout.tsx';
import { withQuery } from '../router.ts';
import { inWords, moment, plural, relative } from '../words.ts';
import { Warnings } from './partner.tsx';

function Partner({ view: { settings, lastFile: last, next, warnings } }: { view: PartnerView }): JSX.Element {
  const names = useNames();
  const { id, name, formats, expected, sshKeys, allowedAddresses, tolerate, acknowledgements, pgp, settlement } =
    settings;
  const schedule = expected.map(({ format, by, timeZone, weekdays }) => {
    const days = weekdays.length === 7 ? 'daily' : weekdays.map(inWords).join(', ');
    return `${names.format(format)} by ${by} ${timeZone}, ${days}`;
  });
  return (
    <Card
      title={name ?? id}
      note={name && <code>{id}</code>}
      actions={
        <>
          <a class="button" href={withQuery('/files', { partner: id })}>
            Files
          </a>
          <a class="button" href={`/partners/${id}`}>
            Connection
          </a>
          <a class="button" href={`/partners/${id}?edit=yes`}>
            Edit
          </a>
        </>
      }
    >
      <Facts
        facts={{
          'Last file': last ? (
            <>
              <a href={`/files/${last.dropId}`}>{last.name}</a> <Badge status={last.status} />
              <div class="muted">{relative(last.arrivedAt)}</div>
            </>
          ) : (
            'None lately'
          ),
          'Next file due': next ? (
            <>
              {moment(next.by)} UTC <span class="muted">{relative(next.by)}</span>
            </>
          ) : (
            'No deadline'
          ),
          Schedule: schedule.join('; '),
          Formats: formats.map(names.format).join(', ') || 'Any',
          SFTP:
            sshKeys.length > 0
              ? `${plural(sshKeys.length, 'key')}, from ${allowedAddresses.join(', ') || 'any address'}`
              : 'No key',
          Guide: settings.guide,
          Tolerates: tolerate.join(', '),
          'Clock checks': settings.clockChecks && 'On',
          Acknowledgements: acknowledgements.when === 'requested' ? 'When requested' : inWords(acknowledgements.when),
          PGP: pgp.requireSignature && `Must be signed (${plural(pgp.signers.length, 'key')})`,
          Settlement:
            settlement &&
            `Cut-off at ${settlement.cutOff} ${settlement.timeZone}, ${settlement.gateway.live ? 'live' : 'test'} gateway`,
        }}
      />
      <Warnings warnings={warnings} />
    </Card>
  );
}

export function Partners(): JSX.Element {
  return (
    <Page
      title="Partners"
      actions={
        <>
          <Export path="/partners.csv" />
          <a class="button" href="/partners?add=yes">
            Add a partner
          </a>
        </>
      }
    >
      <Loaded from={useApi<PartnerView[]>('/partners', () => 15)}>
        {(partners) =>
          partners.length === 0 ? (
            <Empty icon="partners" title="No partners yet" />
          ) : (
            <div class="halves">
              {partners.map((view) => (
                <Partner key={view.settings.id} view={view} />
              ))}
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
