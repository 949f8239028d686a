import { useEffect, useState } from 'preact/hooks';
import { Failure } from '../../model';

/** The outcome of some work, which is done anew when `key` changes; undefined until then. */
export function useOutcome<Result>(
  work: () => Promise<Result>,
  key: string,
): Result | Failure | undefined {
  const [outcome, setOutcome] = useState<{ key: string; value: Result | Failure }>();
  useEffect(() => {
    let isWanted = true;
    void work()
      .catch((thrown: unknown) => Failure.of(thrown))
      .then((value) => {
        if (isWanted) setOutcome({ key, value });
      });
    return () => {
      isWanted = false;
    };
  }, [key]);
  return outcome?.key === key ? outcome.value : undefined;
}

/** How far an arrow key moves across and down, or undefined for any other key. */
export function arrowOf(event: KeyboardEvent): [number, number] | undefined {
  const arrows: Record<string, [number, number]> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  return arrows[event.key];
}
