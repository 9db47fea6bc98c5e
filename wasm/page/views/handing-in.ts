/** What is dropped, pasted or scanned anywhere on the page. */

import { useEffect, useState } from "preact/hooks";

import { chosen, withFolders } from "../dropped.js";
import { isReceipt } from "../receipt-check.js";
import { type Session, isEdited } from "../session.js";

/** How the QR text begins that a hand-held scanner types. */
const SCANNED = /_R\d$/;

/** Tells whether files are being dragged over the page. */
export function useHandingIn(session: Session): boolean {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const take = (event: Event, data: DataTransfer | null, field: EventTarget | null): void => {
      setDragging(false);
      if (!data) return;
      const [folders, text] = [withFolders(data), data.getData("text/plain").trim()];
      if (folders) session.takeFolders(folders);
      else if (data.files.length > 0) void session.take(chosen(data.files));
      else if (text && !isEdit(session, field, text)) void session.takeText(text);
      else return;
      event.preventDefault();
    };
    const hasFiles = (event: DragEvent): boolean => Boolean(event.dataTransfer?.types.includes("Files"));
    document.onpaste = (event) => take(event, event.clipboardData, document.activeElement);
    document.ondrop = (event) => take(event, event.dataTransfer, event.target);
    document.ondragleave = (event) => setDragging(event.relatedTarget !== null && hasFiles(event));
    document.ondragover = (event) => {
      event.preventDefault();
      setDragging(hasFiles(event));
    };

    // A verdict takes the focus, so a scanner's next code arrives outside the text field.
    let typed = "";
    document.onkeydown = (event) => {
      const field = document.querySelector("textarea");
      const isInField = event.target === field || (event.target as Element).matches("input[type=text]");
      if (event.key.length > 1 || event.ctrlKey || event.metaKey || isInField) return;
      typed = (typed + event.key).slice(-3);
      if (!SCANNED.test(typed)) return;
      event.preventDefault();
      session.edit(typed);
      field?.focus();
      field?.setSelectionRange(typed.length, typed.length);
    };
  }, [session]);
  return isDragging;
}

/** Whether text goes into a field as a correction, rather than in place of all that the field holds. */
function isEdit({ state }: Session, field: EventTarget | null, text: string): boolean {
  if (field instanceof HTMLInputElement) return ["text", "date"].includes(field.type);
  if (!(field instanceof HTMLTextAreaElement)) return false;
  const selected = field.selectionEnd - field.selectionStart;
  const isNextReceipt = selected === 0 && state.subject !== null && !isEdited(state) && isReceipt(text, false);
  return selected < field.value.length && !isNextReceipt;
}
