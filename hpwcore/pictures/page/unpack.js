// Reads what viewer.py put in the page.

const ARRAY_TYPES = { uint8: Uint8Array, int32: Int32Array, float64: Float64Array };

/** The facts, and the arrays by name. Each array comes with all its first bytes, then all its second bytes. */
async function unpack() {
  const facts = JSON.parse(document.getElementById("facts").textContent);
  const text = atob(document.getElementById("arrays").textContent);
  const packed = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) packed[k] = text.charCodeAt(k);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const arrays = {};
  let position = 0;
  for (const [name, type, length] of facts.arrays) {
    const array = (arrays[name] = new ARRAY_TYPES[type](length));
    const raw = new Uint8Array(array.buffer);
    const width = array.BYTES_PER_ELEMENT;
    for (let byte = 0; byte < width; byte++) {
      for (let k = byte; k < raw.length; k += width) raw[k] = bytes[position++];
    }
  }
  return { facts, arrays };
}
