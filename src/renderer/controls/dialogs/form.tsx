import { type ReactNode, useState } from 'react';
import { Button } from '../Button.tsx';
import { type Close, Modal, showDialog } from './dialog-stack.tsx';

export interface Form<Values> {
  readonly title: string;
  readonly advice?: string;
  /** On the button that goes ahead. */
  readonly action: string;
  /** On one that gives `null`. */
  readonly removal?: string;
  readonly initial: Values;
  fields(values: Values, change: (changes: Partial<Values>) => void): ReactNode;
}

function FormDialog<Values>({
  form,
  close,
}: {
  form: Form<Values>;
  close: Close<Values | null>;
}): ReactNode {
  const [values, setValues] = useState(form.initial);
  return (
    <Modal
      title={form.title}
      className="form-dialog"
      onDismiss={close}
      onSubmit={() => close(values)}
      buttons={
        <>
          {form.removal && <Button onClick={() => close(null)}>{form.removal}</Button>}
          <Button className="primary" type="submit">
            {form.action}
          </Button>
        </>
      }
    >
      {form.advice && <p className="muted">{form.advice}</p>}
      {form.fields(values, (changes) => setValues((old) => ({ ...old, ...changes })))}
    </Modal>
  );
}

/** Asks for a few values. Gives nothing if it is cancelled. */
export function askForm<Values extends object>(
  form: Form<Values>,
): Promise<Values | null | undefined> {
  return showDialog<Values | null>((close) => <FormDialog form={form} close={close} />);
}
