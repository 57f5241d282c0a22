import { StackStatus } from '@aws-sdk/client-cloudformation';
import { expect, test } from 'vitest';
import { describeIfStuck } from '../../scripts/deployment/stack-status.ts';

const settings = { stage: 'prod', aws: { region: 'eu-west-1' } };
const options = { target: {}, settings };

test('of all the states in which a stack can rest, only the complete ones are taken as ready', () => {
  const atRest = Object.values(StackStatus).filter((status) => !/(?<!REVIEW)_IN_PROGRESS$/.test(status));
  expect(atRest.filter((status) => !describeIfStuck({ StackStatus: status }, options)).sort()).toEqual([
    'CREATE_COMPLETE',
    'DELETE_COMPLETE', // which a stack that is asked for by name never has
    'IMPORT_COMPLETE',
    'IMPORT_ROLLBACK_COMPLETE',
    'UPDATE_COMPLETE',
    'UPDATE_ROLLBACK_COMPLETE',
  ]);
});

test("a stuck stack is described with CloudFormation's reason, and a command that trusts the CA bundle", () => {
  const stack = { StackStatus: 'DELETE_FAILED', StackStatusReason: 'The bucket is not empty' };
  const text = describeIfStuck(stack, { target: {}, settings: { ...settings, caBundle: { path: '/company.pem' } } });
  expect(text).toContain('CloudFormation says: The bucket is not empty');
  expect(text).toContain('NODE_EXTRA_CA_CERTS=/company.pem npx serverless remove --stage prod --region eu-west-1\n');
});
