// Photos and films of a QR code.

import { rksv } from "tillseal";

function svg(text) {
  const { modules } = rksv.qrCode(text);
  const squares = modules.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ""))).join("");
  return `<svg viewBox="0 0 ${modules.length} ${modules.length}"><path fill="currentColor" d="${squares}"/></svg>`;
}

/** A JPEG of codes in rows, with print between them. `flaws` has CSS for a blot on the code of that index. */
export async function sheet(browser, texts, { columns, side = 260, turn = 0, blur = 0, flaws = {} }) {
  const page = await browser.newPage({ viewport: { width: columns * (side + 10) + 80, height: 100 } });
  const cells = texts.map(
    (text, index) => `<div>0 O 8 Bon ${index} ...... 8,40<div style="position: relative">${svg(text)}
      <div style="position: absolute; ${flaws[index] ?? ""}"></div></div></div>`,
  );
  await page.setContent(`<body style="margin: 40px; color: #333; background: #eee; font: 14px monospace">
    <div style="display: grid; grid-template-columns: repeat(${columns}, ${side}px); gap: 10px;
      rotate: ${turn}deg; filter: blur(${blur}px)">${cells.join("")}</div>`);
  return page.screenshot({ type: "jpeg", quality: 70, fullPage: true }).finally(() => page.close());
}

/** A JPEG of a receipt on a table, seen at an angle, blurred, faded and half in shadow. */
export async function photo(browser, text, { tilt = 28, turn = 17, blur = 1.6, ink = 135, paper = 185 } = {}) {
  const page = await browser.newPage({ viewport: { width: 900, height: 1100 } });
  const grey = (level) => `rgb(${level} ${level} ${level - 8})`;
  await page.setContent(`<body style="margin: 0; overflow: hidden; background: #6b5540">
    <div style="height: 1100px; perspective: 1400px; filter: blur(${blur}px)">
      <div style="position: absolute; left: 200px; top: 120px; width: 440px; padding: 30px; font: 24px monospace;
        color: ${grey(ink)}; background: ${grey(paper)}; transform: rotateX(${tilt}deg) rotateY(${tilt / 2}deg) rotate(${turn}deg)">
        ${"<p>2 x Melange ........... 8,40</p>".repeat(5)}
        ${svg(text)}
      </div>
    </div>
    <div style="position: fixed; inset: 0; background: linear-gradient(100deg, #0000 35%, #0005 65%)"></div>`);
  return page.screenshot({ type: "jpeg", quality: 55 }).finally(() => page.close());
}

/** A film in the Y4M format: an empty table, and then the code, turned a little. */
export function film(text) {
  const [width, height, size, angle] = [640, 480, 5.3, 0.12];
  const { modules } = rksv.qrCode(text);
  const frame = (shade) => {
    const pixels = Buffer.alloc((width * height * 3) / 2, 128);
    for (let at = 0; at < width * height; at += 1)
      pixels[at] = shade((at % width) - width / 2, Math.floor(at / width) - height / 2);
    return Buffer.concat([Buffer.from("FRAME\n"), pixels]);
  };
  const index = (along) => Math.floor(along / size + modules.length / 2);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const code = frame((x, y) => (modules[index(y * cos - x * sin)]?.[index(x * cos + y * sin)] ? 60 : 200));
  const header = Buffer.from(`YUV4MPEG2 W${width} H${height} F5:1 Ip A1:1 C420jpeg\n`);
  return Buffer.concat([header, ...Array(2).fill(frame(() => 110)), ...Array(8).fill(code)]);
}
