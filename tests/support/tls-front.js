import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';

/** Writes the files "key" and "cert" into a folder, and gives the second's path. It is for "aws" and 127.0.0.1. */
export function newCertificate(cwd, name = 'test') {
  // Through a tunnel to an IP address, https-proxy-agent checks the certificate against "localhost".
  const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=DNS:aws,DNS:localhost,IP:127.0.0.1'];
  const files = ['-keyout', 'key', '-out', 'cert'];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], {
    cwd,
    stdio: 'ignore',
  });
  return join(cwd, 'cert');
}

/** Serves a loopback server over TLS, with a self-signed certificate as a company's proxy has. It is kept in `folder`. */
export async function startTlsFront(upstreamUrl, folder) {
  const certificate = newCertificate(folder);
  const server = createServer({ key: readFileSync(join(folder, 'key')), cert: readFileSync(certificate) }, (socket) => {
    const upstream = connect(new URL(upstreamUrl).port, '127.0.0.1').on('error', () => socket.destroy());
    socket
      .on('error', () => upstream.destroy())
      .pipe(upstream)
      .pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { certificate, port: server.address().port, close: () => server.close() };
}
