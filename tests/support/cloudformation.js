import { createHash } from 'node:crypto';

const DEPLOYMENTS = 'deployments';
const ACCOUNT = '123456789012';

const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Newest first. */
const UPDATE = ['UPDATE_COMPLETE', 'UPDATE_IN_PROGRESS'];
const ROLLBACK = ['UPDATE_ROLLBACK_COMPLETE', 'UPDATE_ROLLBACK_IN_PROGRESS', 'UPDATE_IN_PROGRESS'];

function eventsOf(name, statuses, reason = '') {
  const event = (status) =>
    `<member><EventId>${status}</EventId><StackName>${name}</StackName><LogicalResourceId>${name}</LogicalResourceId>` +
    `<ResourceType>AWS::CloudFormation::Stack</ResourceType><ResourceStatus>${status}</ResourceStatus>` +
    `<ResourceStatusReason>${escaped(status === ROLLBACK[1] ? reason : '')}</ResourceStatusReason><Timestamp>` +
    `${new Date().toISOString()}</Timestamp></member>`;
  return `<StackEvents>${statuses.map(event).join('')}</StackEvents>`;
}

/**
 * For a proxy in front of the local cloud: enough of CloudFormation for the real framework to update a stack that is
 * in one region alone. It makes nothing. `template` is the stack's, which an update replaces unless it `rollsBack`.
 */
export class CloudFormation {
  /** By key. */
  objects = new Map();
  actions = [];
  /** The stack's own, which CloudFormation passes on to its resources. */
  tags = {};
  rollsBack = false;
  /** Each DescribeStacks takes the first of these, and the last one stays. While it is not complete, updates are refused. */
  statuses = ['UPDATE_COMPLETE'];
  /** What `statuses` become when an update rolls back. */
  afterRollback = ['UPDATE_ROLLBACK_COMPLETE'];
  /** Each function's CodeSha256, by its name. */
  code = new Map();
  /** The account's limit on a function's megabytes. */
  memoryLimit = Infinity;
  #refusal;

  constructor(region, template = { Resources: {} }) {
    this.region = region;
    this.template = template;
  }

  handle = (call) => {
    const xml = (body, status = 200) => call.reply({ status, headers: { 'content-type': 'text/xml' }, body });
    if (call.bucket === DEPLOYMENTS) return this.#deployments(call, xml);
    const [, functionName] = /^functions\/(.*)\/configuration$/.exec(call.key) ?? [];
    if (functionName)
      return call.reply({ status: 200, body: JSON.stringify({ CodeSha256: this.code.get(functionName) }) });
    if (call.bucket || call.sqs) return undefined;
    const request = Object.fromEntries(new URLSearchParams(String(call.body)));
    const { Action, StackName } = request;
    this.actions.push({ name: Action, ...call.signed });
    const refuse = (message) =>
      xml(
        `<ErrorResponse><Error><Code>ValidationError</Code><Message>${message}</Message></Error></ErrorResponse>`,
        400,
      );
    if (StackName && call.signed.region !== this.region) return refuse(`Stack with id ${StackName} does not exist`);
    if (Action === 'DescribeStacks') {
      const id = `<StackId>arn:aws:cloudformation:${this.region}:${ACCOUNT}:stack/${StackName}/1</StackId>`;
      const state = `<StackStatus>${this.statuses[0]}</StackStatus>`;
      if (this.statuses.length > 1) this.statuses = this.statuses.slice(1);
      return call
        .fetch()
        .then(({ body, status }) => xml(String(body).replace('<StackName>', `${id}${state}<StackName>`), status));
    }
    if (Action === 'UpdateStack') {
      const [status] = this.statuses;
      if (!status.endsWith('_COMPLETE')) return refuse(`Stack is in ${status} state and can not be updated.`);
      const keys = Object.keys(request).filter((field) => /^Tags\..*\.Key$/.test(field));
      this.tags = Object.fromEntries(keys.map((field) => [request[field], request[field.replace(/Key$/, 'Value')]]));
    }
    const result = this.#answer(request);
    if (result === undefined) return undefined;
    return xml(`<${Action}Response><${Action}Result>${result}</${Action}Result></${Action}Response>`);
  };

  #answer({ Action, StackName, TemplateURL }) {
    if (Action === 'UpdateStack' && !this.rollsBack) {
      const sent = JSON.parse(
        this.objects.get(decodeURIComponent(TemplateURL).replace(/^.*?\/(?=serverless\/)/, '')).body,
      );
      const isTooLarge = Object.values(sent.Resources).some(
        ({ Properties }) => Properties?.MemorySize > this.memoryLimit,
      );
      const limit = `'MemorySize' value failed to satisfy constraint: Member must have value less than or equal to ${this.memoryLimit}`;
      this.#refusal = isTooLarge ? limit : undefined;
      if (!isTooLarge) this.#update(sent);
    }
    if (Action === 'UpdateStack' && (this.rollsBack || this.#refusal)) this.statuses = this.afterRollback;
    return {
      DescribeStackResource: `<StackResourceDetail><PhysicalResourceId>${DEPLOYMENTS}</PhysicalResourceId></StackResourceDetail>`,
      GetTemplate: `<TemplateBody>${escaped(JSON.stringify(this.template))}</TemplateBody>`,
      ValidateTemplate: '',
      UpdateStack: `<StackId>${StackName}</StackId>`,
      ListStackResources: '<StackResourceSummaries/>',
      DescribeStackEvents: eventsOf(StackName, this.rollsBack || this.#refusal ? ROLLBACK : UPDATE, this.#refusal),
    }[Action];
  }

  #update(template) {
    this.template = template;
    for (const { Properties } of Object.values(template.Resources)) {
      const zip = this.objects.get(Properties?.Code?.S3Key);
      if (zip) this.code.set(Properties.FunctionName, createHash('sha256').update(zip.body).digest('base64'));
    }
  }

  /** The framework compares what it is about to send with the hashes on what it sent last. */
  #deployments(call, xml) {
    if (call.method === 'PUT') {
      this.objects.set(call.key, { body: call.body, hash: call.headers['x-amz-meta-filesha256'] });
    }
    if (call.method === 'POST') {
      for (const [, key] of String(call.body).matchAll(/<Key>(.*?)<\/Key>/g)) this.objects.delete(key);
      return xml('<DeleteResult/>');
    }
    if (call.method === 'HEAD' && call.key) {
      const headers = {
        'x-amz-meta-filesha256': this.objects.get(call.key).hash,
        'last-modified': new Date(0).toUTCString(),
      };
      return call.reply({ status: 200, headers });
    }
    if (call.method !== 'GET') return xml('');
    if (call.key) return xml(this.objects.get(call.key).body);
    const contents = [...this.objects.keys()].sort().map((key) => `<Contents><Key>${key}</Key></Contents>`);
    return xml(`<ListBucketResult>${contents.join('')}</ListBucketResult>`);
  }
}
