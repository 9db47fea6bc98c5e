import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { PictureReader } from "../picture-reader.js";
import { PageError } from "../problem.js";
import { isReceipt } from "../receipt-check.js";
import type { Session } from "../session.js";
import { useWords } from "../words/index.js";
import type { Props } from "./app.js";

/** Between two frames, in milliseconds. */
const PAUSE = 60;

export function Camera({ session }: Pick<Props, "session">): JSX.Element {
  const words = useWords();
  const video = useRef<HTMLVideoElement>(null);
  const [seesOtherCode, setSeesOtherCode] = useState(false);
  useEffect(() => {
    const closed = new AbortController();
    if (video.current) {
      scan(session, video.current, closed.signal, () => setSeesOtherCode(true)).then(
        (text) => closed.signal.aborted || session.check({ text, isScanned: true }),
        (error: unknown) => closed.signal.aborted || session.fail(error),
      );
    }
    return () => closed.abort();
  }, [session]);

  return (
    <div class="card camera" onKeyDown={(event) => event.key === "Escape" && session.cancel()}>
      <h2 tabIndex={-1}>{words.camera.title}</h2>
      <div class="viewfinder">
        <video ref={video} muted playsInline aria-hidden="true" />
      </div>
      <p class="hint" role="status">
        {seesOtherCode && words.camera.otherCode}
      </p>
      <button type="button" class="button" onClick={() => session.cancel()}>
        {words.cancel}
      </button>
    </div>
  );
}

/** The first receipt that the camera sees. The signal switches the camera off. */
async function scan(
  session: Session,
  video: HTMLVideoElement,
  signal: AbortSignal,
  onOtherCode: () => void,
): Promise<string> {
  const [reader] = await Promise.all([PictureReader.open(signal), show(video, signal), session.load()]);
  for (let frame = 0; ; frame += 1) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    signal.throwIfAborted();
    if (video.ended) throw new PageError("noCamera");
    if (video.readyState < video.HAVE_CURRENT_DATA) continue;
    const { texts } = await reader.read(await createImageBitmap(video), frame);
    const receipt = texts.find((text) => isReceipt(text, true));
    if (receipt) return receipt.trim();
    if (texts.length > 0) onOtherCode();
  }
}

async function show(video: HTMLVideoElement, signal: AbortSignal): Promise<void> {
  try {
    const stream = await navigator.mediaDevices.getUserMedia({
      video: { facingMode: "environment", width: 1920, height: 1080 },
    });
    const stop = (): void => stream.getTracks().forEach((track) => track.stop());
    if (signal.aborted) return stop();
    signal.addEventListener("abort", stop);
    video.srcObject = stream;
    await video.play();
  } catch (error) {
    throw new PageError(error instanceof Error && error.name === "NotAllowedError" ? "cameraDenied" : "noCamera");
  }
}
