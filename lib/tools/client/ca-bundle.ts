/** AWS_CA_BUNDLE and a profile's ca_bundle, which the AWS CLI reads and the SDK does not. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import tls from 'node:tls';
import { errorOf, unlessThrown } from '../../base/thrown.ts';

export interface CaBundle {
  path: string;
  /** In PEM form. */
  certificates: string[];
}

const PEM_CERTIFICATE = /-----BEGIN [A-Z\d ]*CERTIFICATE-----[^-]+-----END [A-Z\d ]*CERTIFICATE-----/g;
/** OpenSSL's words for a certificate from an unknown authority. Some of the SDK's errors keep these and lose the code. */
const UNKNOWN_AUTHORITY = /self.signed certificate|unable to (verify the first|get (local )?issuer) certificate/;

export const CA_BUNDLE_ADVICE =
  "Behind a company's proxy, set AWS_CA_BUNDLE or the profile's ca_bundle to a file that has the company's certificate.";

export function isUnknownAuthority({ message }: Error): boolean {
  return UNKNOWN_AUTHORITY.test(message);
}

/**
 * `inProfile` is the `ca_bundle` of the profile that is named `profile`.
 * @throws if the chosen file cannot be read, or has no certificate.
 */
export function chosenCaBundle(profile: string, inProfile?: string): CaBundle | undefined {
  const given = process.env.AWS_CA_BUNDLE || inProfile;
  if (!given) return undefined;
  const path = resolve(given.replace(/^~(?=[/\\])/, homedir));
  const setting = process.env.AWS_CA_BUNDLE ? 'AWS_CA_BUNDLE' : `The ca_bundle of the profile "${profile}"`;
  let certificates: string[];
  try {
    certificates = certificatesIn(path);
  } catch (error) {
    throw new Error(`${setting} names "${path}", which could not be read (${errorOf(error).code}).`);
  }
  if (certificates.length > 0) return { path, certificates };
  throw new Error(`${setting} names "${path}", which has no certificate in PEM form ("-----BEGIN CERTIFICATE-----").`);
}

/** What to trust besides Node's built-in authorities: the bundle, and any NODE_EXTRA_CA_CERTS. */
export function extraCertificates({ certificates }: CaBundle): string[] {
  // Node has already warned if it could not read that file.
  const fromNode = unlessThrown(() => certificatesIn(process.env.NODE_EXTRA_CA_CERTS ?? '')) ?? [];
  return [...fromNode, ...certificates];
}

/** Trusts the bundle as well as the usual authorities, since a proxy may sign for only some hosts. */
export function contextTrusting(bundle: CaBundle): tls.SecureContext {
  const usual = tls.getCACertificates?.() ?? tls.rootCertificates; // Node 20 has only the second
  return tls.createSecureContext({ ca: [...usual, ...extraCertificates(bundle)] });
}

function certificatesIn(path: string): string[] {
  return readFileSync(path, 'utf8').match(PEM_CERTIFICATE) ?? [];
}
