import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { drawer } from "./navigation.ts";
import { Notices } from "./notices.tsx";

interface ModalProps {
  readonly label: string;
  readonly kind: "drawer" | "question";
  onClose(answer: string): void;
  readonly children: ComponentChildren;
}

/** The browser's own dialog, which holds the focus, closes on Escape and gives the focus back. */
function Modal({ label, kind, onClose, children }: ModalProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    dialog.current?.setAttribute("closedby", "any");
    dialog.current?.showModal();
  }, []);
  return (
    <dialog ref={dialog} class={kind} aria-label={label} onClose={(event) => onClose(event.currentTarget.returnValue)}>
      {children}
    </dialog>
  );
}

export function Drawer({ title, children }: { title: string; children: ComponentChildren }) {
  const forget = () => {
    drawer.value = undefined;
  };
  return (
    <Modal label={title} kind="drawer" onClose={forget}>
      <form method="dialog" class="drawer-head">
        <h2>{title}</h2>
        <button type="submit" class="icon" aria-label="Close">
          <X />
        </button>
      </form>
      <div class="drawer-body">{children}</div>
      <Notices />
    </Modal>
  );
}

interface Question {
  readonly title: string;
  readonly text: string;
  readonly yes: string;
  readonly no: string;
}

const asked = signal<(Question & { answer(isYes: boolean): void }) | undefined>(undefined);

export function confirmed(question: Question): Promise<boolean> {
  return new Promise((answer) => {
    asked.value = { ...question, answer };
  });
}

export function Confirmation() {
  const question = asked.value;
  if (!question) return null;
  const onClose = (answer: string) => {
    asked.value = undefined;
    question.answer(answer === "yes");
  };
  return (
    <Modal label={question.title} kind="question" onClose={onClose}>
      <h2>{question.title}</h2>
      <p>{question.text}</p>
      <form method="dialog">
        <button type="submit">{question.no}</button>
        <button type="submit" class="danger" value="yes">
          {question.yes}
        </button>
      </form>
    </Modal>
  );
}
