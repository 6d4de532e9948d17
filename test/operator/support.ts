import { workList } from '../../shared/operator/work-list.ts';

/** A pipeline, and what an operator does with it. */
export function operating(pipeline) {
  const { services } = pipeline;
  const dropOf = ({ dropId }) => services.drops.get(dropId);
  return {
    ...pipeline,
    dropOf,
    listed: async () => (await workList(services)).items.map(({ status, name }) => `${status} ${name}`),
    closedBy: async (file) => (await dropOf(file)).closure?.resolvedBy?.name,
    receipt: async ({ dropId }, kind = 'txt') =>
      String(
        await services.dropBucket.get(
          (await pipeline.keys('dropBucket', 'outbox/')).find((key) =>
            key.endsWith(`${dropId.slice(0, 8)}.receipt.${kind}`),
          ),
        ),
      ),
    async operate(action, file) {
      await action(services, await dropOf(file), 'sam');
      await pipeline.settle();
      const taken = await pipeline.take();
      return { ...taken, file: taken.files[0] };
    },
  };
}
