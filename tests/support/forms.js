/** A file as a browser sends it in a form. */
export function asForm(content, boundary = '----WebKitFormBoundaryq3Zt8LmA') {
  const headers = 'Content-Disposition: form-data; name="file"; filename="a"\r\nContent-Type: application/octet-stream';
  const parts = [`--${boundary}\r\n${headers}\r\n\r\n`, content, `\r\n--${boundary}--\r\n`];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}
