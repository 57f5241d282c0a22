# The stack. The deploy packages it, and then puts the stack's settings into the compiled template.
# The local cloud reads its wiring, and the roles that it enforces, from here too.
service: late-for-work
configValidationMode: error

# For a new stack. Change one with: npm run deploy -- --param name=value
# scripts/deployment/stack-settings.ts knows where each lands in the template.
params:
  default:
    alarmEmail: none
    apiRate: 10
    apiBurst: 100
    apiDailyBudget: 1
    memoryLimit: none
    regradeSchedule: cron(0 3 * * ? *)
    regradeOverdueHours: 26
    regradeDeadlineMinutes: 480
    regradeConcurrency: 5
    bucketSuffix: -${AWS::AccountId}-${AWS::Region}
  local:
    bucketSuffix: ""

custom:
  name: ${self:service}-${sls:stage}
  input: ${self:custom.name}-input${param:bucketSuffix}
  output: ${self:custom.name}-output${param:bucketSuffix}
  work: ${self:custom.name}-work${param:bucketSuffix}
  logGroups: arn:${AWS::Partition}:logs:${AWS::Region}:${AWS::AccountId}:log-group:/aws/lambda/${self:custom.name}
  maxReceives: 5

  privateBucket: &privateBucket
    PublicAccessBlockConfiguration:
      BlockPublicAcls: true
      BlockPublicPolicy: true
      IgnorePublicAcls: true
      RestrictPublicBuckets: true
    OwnershipControls:
      Rules: [{ ObjectOwnership: BucketOwnerEnforced }]
    BucketEncryption:
      ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: AES256 } }]
  abortUploads: &abortUploads
    Id: AbortUnfinishedUploads
    Status: Enabled
    AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 }
  tlsOnly: &tlsOnly
    Effect: Deny
    Principal: "*"
    Action: s3:*
    Condition: { Bool: { aws:SecureTransport: "false" } }

  everyRole: &everyRole
    AssumeRolePolicyDocument:
      Version: "2012-10-17"
      Statement: [{ Effect: Allow, Principal: { Service: lambda.amazonaws.com }, Action: sts:AssumeRole }]
    # PermissionsBoundary: !Sub arn:${AWS::Partition}:iam::${AWS::AccountId}:policy/your-boundary
  writeLogs: &writeLogs
    Effect: Allow
    Action: [logs:CreateLogStream, logs:PutLogEvents]
  # The input bucket is named rather than referred to, because its notification depends on the upload role.
  listInput: &listInput
    Effect: Allow
    Action: [s3:ListBucket]
    Resource: !Sub arn:${AWS::Partition}:s3:::${self:custom.input}
  readInput: &readInput
    Effect: Allow
    Action: [s3:GetObject]
    Resource: !Sub arn:${AWS::Partition}:s3:::${self:custom.input}/*
  listOutput: &listOutput
    Effect: Allow
    Action: [s3:ListBucket]
    Resource: !GetAtt OutputBucket.Arn
  keepOutputs: &keepOutputs
    Effect: Allow
    Action: [s3:GetObject, s3:PutObject, s3:DeleteObject]
    Resource:
      - !Sub ${OutputBucket.Arn}/answers/*
      - !Sub ${OutputBucket.Arn}/results/*
      - !Sub ${OutputBucket.Arn}/archives/*
  recordChanges: &recordChanges
    Effect: Allow
    Action: [s3:PutObject]
    Resource: !Sub ${OutputBucket.Arn}/changes/*
  useWork: &useWork
    Effect: Allow
    Action: [s3:ListBucket, s3:GetObject, s3:PutObject, s3:DeleteObject]
    Resource: [!GetAtt WorkBucket.Arn, !Sub "${WorkBucket.Arn}/*"]

  anyInFiveMinutes: &anyInFiveMinutes
    Statistic: Sum
    Period: 300
    EvaluationPeriods: 1
    Threshold: 0
    ComparisonOperator: GreaterThanThreshold
    TreatMissingData: notBreaching
    AlarmActions: [!Ref AlarmTopic]
  lambdaErrors: &lambdaErrors
    <<: *anyInFiveMinutes
    Namespace: AWS/Lambda
    MetricName: Errors
  queueNotEmpty: &queueNotEmpty
    <<: *anyInFiveMinutes
    Statistic: Maximum
    Namespace: AWS/SQS
    MetricName: ApproximateNumberOfMessagesVisible
  ourMetric: &ourMetric
    <<: *anyInFiveMinutes
    Namespace: ${self:service}
    Dimensions: [{ Name: service, Value: "${self:custom.name}" }]

provider:
  name: aws
  runtime: nodejs24.x
  architecture: arm64
  stage: prod
  region: ${opt:region, env:AWS_REGION, 'us-east-1'}
  # stackTags: { team: your-team }
  deploymentMethod: direct
  versionFunctions: false
  logRetentionInDays: 30
  environment:
    POWERTOOLS_SERVICE_NAME: ${self:custom.name}
    POWERTOOLS_METRICS_NAMESPACE: ${self:service}

package:
  individually: true
  excludeDevDependencies: false # each zip is one bundle, so there is nothing to look through
  patterns: ["!**"]

functions:
  api:
    handler: dist/functions/api/index.handler
    package: { patterns: [dist/functions/api/**] }
    role: ApiRole
    memorySize: 1024
    timeout: 20
    reservedConcurrency: ${param:apiConcurrency, null}
    events:
      - httpApi: "*"

  # Its trigger is InputBucket's NotificationConfiguration.
  upload:
    handler: dist/functions/upload/index.handler
    package: { patterns: [dist/functions/upload/**] }
    role: UploadRole
    memorySize: 1024
    timeout: 900
    maximumRetryAttempts: 2
    destinations:
      onFailure: { type: sqs, arn: !GetAtt FailureQueue.Arn }
    environment:
      INPUT_BUCKET: !Sub ${self:custom.input}
      OUTPUT_BUCKET: !Ref OutputBucket

  regrade:
    handler: dist/functions/regrade/index.handler
    package: { patterns: [dist/functions/regrade/**] }
    role: RegradeRole
    memorySize: 1769
    timeout: 900
    maximumRetryAttempts: 2
    destinations:
      onFailure: { type: sqs, arn: !GetAtt FailureQueue.Arn }
    environment:
      INPUT_BUCKET: !Ref InputBucket
      WORK_BUCKET: !Ref WorkBucket
      JOB_QUEUE: !Ref JobQueue
      CHECK_QUEUE: !Ref CheckQueue
      DEADLINE_MINUTES: ${param:regradeDeadlineMinutes}
    events:
      - schedule:
          rate: ["${param:regradeSchedule}"]
      # Has a report written for any run whose workers died.
      - schedule:
          rate: [rate(15 minutes)]
          input: { closeOverdue: true }

  worker:
    handler: dist/functions/worker/index.handler
    package: { patterns: [dist/functions/worker/**] }
    role: WorkerRole
    memorySize: 1769
    timeout: 900
    environment:
      INPUT_BUCKET: !Ref InputBucket
      OUTPUT_BUCKET: !Ref OutputBucket
      WORK_BUCKET: !Ref WorkBucket
      JOB_QUEUE: !Ref JobQueue
      CHECK_QUEUE: !Ref CheckQueue
      MAX_RECEIVES: ${self:custom.maxReceives}
    events:
      - sqs:
          arn: !GetAtt JobQueue.Arn
          batchSize: 2
          maximumConcurrency: ${param:regradeConcurrency}
          functionResponseType: ReportBatchItemFailures
      - sqs:
          arn: !GetAtt CheckQueue.Arn
          batchSize: 1
          maximumConcurrency: 2
          functionResponseType: ReportBatchItemFailures

  # Closes the endpoint for the rest of a day on which it has cost more than apiDailyBudget.
  budget:
    handler: dist/functions/budget/index.handler
    package: { patterns: [dist/functions/budget/**] }
    role: BudgetRole
    memorySize: 256
    timeout: 60
    environment:
      DAILY_BUDGET: ${param:apiDailyBudget}
      API_ID: !Ref HttpApi
      API_FUNCTION: !Ref ApiLambdaFunction
      API_MEMORY: ${self:functions.api.memorySize}
      API_RATE: ${param:apiRate}
      API_BURST: ${param:apiBurst}
    events:
      - schedule:
          rate: [rate(5 minutes)]

resources:
  Conditions:
    HasAlarmEmail: !Not [!Equals ["${param:alarmEmail}", none]]
    HasSchedule: !Not [!Equals ["${param:regradeSchedule}", none]]
    HasOverdueHours: !Not [!Equals ["${param:regradeOverdueHours}", none]]
    HasOverdueAlarm:
      Fn::And: [{ Condition: HasSchedule }, { Condition: HasOverdueHours }]

  extensions:
    RegradeEventsRuleSchedule1:
      Condition: HasSchedule
    RegradeLambdaPermissionEventsRuleSchedule1:
      Condition: HasSchedule
    HttpApiStage:
      Properties:
        DefaultRouteSettings:
          ThrottlingRateLimit: ${param:apiRate}
          ThrottlingBurstLimit: ${param:apiBurst}

  Resources:
    InputBucket:
      Type: AWS::S3::Bucket
      DeletionPolicy: RetainExceptOnCreate
      UpdateReplacePolicy: Retain
      DependsOn: UploadPermission
      Properties:
        <<: *privateBucket
        BucketName: !Sub ${self:custom.input}
        VersioningConfiguration: { Status: Enabled }
        LifecycleConfiguration: &keepOldVersions
          Rules:
            - *abortUploads
            - Id: ExpireOldVersions
              Status: Enabled
              NoncurrentVersionExpiration: { NoncurrentDays: 30 }
              ExpiredObjectDeleteMarker: true
        NotificationConfiguration:
          LambdaConfigurations:
            - { Event: "s3:ObjectCreated:*", Function: !GetAtt UploadLambdaFunction.Arn }
            # Deleting an expected answer changes its test's verdict. So does removing a delete marker, which this covers.
            - { Event: "s3:ObjectRemoved:*", Function: !GetAtt UploadLambdaFunction.Arn }
    OutputBucket:
      Type: AWS::S3::Bucket
      DeletionPolicy: RetainExceptOnCreate
      UpdateReplacePolicy: Retain
      Properties:
        <<: *privateBucket
        BucketName: !Sub ${self:custom.output}
        VersioningConfiguration: { Status: Enabled }
        LifecycleConfiguration: *keepOldVersions
        # So that a judge's own backend can hear of each result and report.
        NotificationConfiguration:
          EventBridgeConfiguration: { EventBridgeEnabled: true }
    # A regrade's working files. It is not versioned, because a run lists a folder that it is emptying.
    WorkBucket:
      Type: AWS::S3::Bucket
      DeletionPolicy: RetainExceptOnCreate
      UpdateReplacePolicy: Retain
      Properties:
        <<: *privateBucket
        BucketName: !Sub ${self:custom.work}
        LifecycleConfiguration:
          Rules:
            - *abortUploads
            - { Id: ExpireWorkingFiles, Status: Enabled, ExpirationInDays: 7 }

    # A policy stays for as long as its bucket does.
    InputBucketPolicy:
      Type: AWS::S3::BucketPolicy
      DeletionPolicy: RetainExceptOnCreate
      UpdateReplacePolicy: Retain
      Properties:
        Bucket: !Ref InputBucket
        PolicyDocument:
          Version: "2012-10-17"
          Statement: [{ <<: *tlsOnly, Resource: [!GetAtt InputBucket.Arn, !Sub "${InputBucket.Arn}/*"] }]
    OutputBucketPolicy:
      Type: AWS::S3::BucketPolicy
      DeletionPolicy: RetainExceptOnCreate
      UpdateReplacePolicy: Retain
      Properties:
        Bucket: !Ref OutputBucket
        PolicyDocument:
          Version: "2012-10-17"
          Statement: [{ <<: *tlsOnly, Resource: [!GetAtt OutputBucket.Arn, !Sub "${OutputBucket.Arn}/*"] }]
    WorkBucketPolicy:
      Type: AWS::S3::BucketPolicy
      DeletionPolicy: RetainExceptOnCreate
      UpdateReplacePolicy: Retain
      Properties:
        Bucket: !Ref WorkBucket
        PolicyDocument:
          Version: "2012-10-17"
          Statement: [{ <<: *tlsOnly, Resource: [!GetAtt WorkBucket.Arn, !Sub "${WorkBucket.Arn}/*"] }]

    UploadPermission:
      Type: AWS::Lambda::Permission
      Properties:
        Action: lambda:InvokeFunction
        FunctionName: !GetAtt UploadLambdaFunction.Arn
        Principal: s3.amazonaws.com
        SourceAccount: !Ref AWS::AccountId
        SourceArn: !Sub arn:${AWS::Partition}:s3:::${self:custom.input}

    FailureQueue:
      Type: AWS::SQS::Queue
      Properties:
        QueueName: ${self:custom.name}-failures
        SqsManagedSseEnabled: true
        MessageRetentionPeriod: 1209600
    JobQueue:
      Type: AWS::SQS::Queue
      Properties: &jobQueue
        QueueName: ${self:custom.name}-jobs
        SqsManagedSseEnabled: true
        VisibilityTimeout: 5400
        RedrivePolicy:
          deadLetterTargetArn: !GetAtt DeadJobQueue.Arn
          maxReceiveCount: ${self:custom.maxReceives}
    # The jobs of "late-for-work check", which must not wait behind a long run's.
    CheckQueue:
      Type: AWS::SQS::Queue
      Properties:
        <<: *jobQueue
        QueueName: ${self:custom.name}-check-jobs
    DeadJobQueue:
      Type: AWS::SQS::Queue
      Properties:
        QueueName: ${self:custom.name}-dead-jobs
        SqsManagedSseEnabled: true
        MessageRetentionPeriod: 1209600

    ApiRole:
      Type: AWS::IAM::Role
      Properties:
        <<: *everyRole
        Policies:
          - PolicyName: api
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - { <<: *writeLogs, Resource: !Sub "${self:custom.logGroups}-api:*" }
    UploadRole:
      Type: AWS::IAM::Role
      Properties:
        <<: *everyRole
        Policies:
          - PolicyName: upload
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - { <<: *writeLogs, Resource: !Sub "${self:custom.logGroups}-upload:*" }
                - *listInput
                - *readInput
                - *listOutput
                - *keepOutputs
                - *recordChanges
                - { Effect: Allow, Action: [sqs:SendMessage], Resource: !GetAtt FailureQueue.Arn }
    RegradeRole:
      Type: AWS::IAM::Role
      Properties:
        <<: *everyRole
        Policies:
          - PolicyName: regrade
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - { <<: *writeLogs, Resource: !Sub "${self:custom.logGroups}-regrade:*" }
                - *listInput
                - *useWork
                - {
                    Effect: Allow,
                    Action: [sqs:SendMessage],
                    Resource: [!GetAtt JobQueue.Arn, !GetAtt CheckQueue.Arn, !GetAtt FailureQueue.Arn],
                  }
    WorkerRole:
      Type: AWS::IAM::Role
      Properties:
        <<: *everyRole
        Policies:
          - PolicyName: worker
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - { <<: *writeLogs, Resource: !Sub "${self:custom.logGroups}-worker:*" }
                - *listInput
                - *readInput
                - *listOutput
                - *keepOutputs
                - *recordChanges
                - *useWork
                # It deletes only the report of a "late-for-work check" that has already ended.
                - Effect: Allow
                  Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
                  Resource: !Sub ${OutputBucket.Arn}/regrades/*
                - Effect: Allow
                  Action:
                    - sqs:ReceiveMessage
                    - sqs:DeleteMessage
                    - sqs:GetQueueAttributes
                    - sqs:ChangeMessageVisibility
                    - sqs:SendMessage
                  Resource: [!GetAtt JobQueue.Arn, !GetAtt CheckQueue.Arn]
    BudgetRole:
      Type: AWS::IAM::Role
      Properties:
        <<: *everyRole
        Policies:
          - PolicyName: budget
            PolicyDocument:
              Version: "2012-10-17"
              Statement:
                - { <<: *writeLogs, Resource: !Sub "${self:custom.logGroups}-budget:*" }
                # IAM cannot narrow this to some metrics.
                - { Effect: Allow, Action: [cloudwatch:GetMetricData], Resource: "*" }
                # The API has one stage. The wildcard matches its name, $default, whether or not that is URL-encoded.
                - Effect: Allow
                  Action: [apigateway:GET, apigateway:PATCH]
                  Resource: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}::/apis/${HttpApi}/stages/*
                - Effect: Allow
                  Action: [apigateway:DELETE]
                  Resource: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}::/apis/${HttpApi}/stages/*/routesettings/*

    AlarmTopic:
      Type: AWS::SNS::Topic
    AlarmSubscription:
      Type: AWS::SNS::Subscription
      Condition: HasAlarmEmail
      Properties:
        TopicArn: !Ref AlarmTopic
        Protocol: email
        Endpoint: ${param:alarmEmail}

    ApiErrorsAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *anyInFiveMinutes
        AlarmDescription: The endpoint answered with a 5xx.
        Namespace: AWS/ApiGateway
        MetricName: 5xx
        Dimensions: [{ Name: ApiId, Value: !Ref HttpApi }]
    ApiTrafficAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        AlarmDescription: For half an hour the endpoint has had over half the requests that apiRate allows. You pay for each.
        Metrics:
          - Id: requests
            ReturnData: false
            MetricStat:
              Stat: Sum
              Period: 300
              Metric:
                Namespace: AWS/ApiGateway
                MetricName: Count
                Dimensions: [{ Name: ApiId, Value: !Ref HttpApi }]
          - { Id: doubled, Label: Twice the requests a second, Expression: 2 * requests / PERIOD(requests) }
        Threshold: ${param:apiRate}
        ComparisonOperator: GreaterThanThreshold
        DatapointsToAlarm: 6
        EvaluationPeriods: 9
        TreatMissingData: notBreaching
        AlarmActions: [!Ref AlarmTopic]
    EndpointClosedAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *ourMetric
        AlarmDescription: The endpoint has cost more than apiDailyBudget today, and is closed until midnight UTC.
        MetricName: EndpointClosed
        Period: 900 # longer than the function's schedule, so that it mails once a day
    BudgetErrorsAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *lambdaErrors
        AlarmDescription: The endpoint's cost could not be checked, or its throttle not set. The budget function's log says why.
        Dimensions: [{ Name: FunctionName, Value: !Ref BudgetLambdaFunction }]
        Period: 900
    UploadErrorsAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *lambdaErrors
        AlarmDescription: An upload could not be graded, and is being retried. The upload function's log says why.
        Dimensions: [{ Name: FunctionName, Value: !Ref UploadLambdaFunction }]
    RegradeErrorsAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *lambdaErrors
        AlarmDescription: A regrade could not start or list the bucket.
        Dimensions: [{ Name: FunctionName, Value: !Ref RegradeLambdaFunction }]
    WorkerErrorsAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *lambdaErrors
        AlarmDescription: A regrade worker crashed or timed out.
        Dimensions: [{ Name: FunctionName, Value: !Ref WorkerLambdaFunction }]
    FailureQueueAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *queueNotEmpty
        AlarmDescription: An invocation failed three times. Mend the cause, then run "late-for-work replay".
        Dimensions: [{ Name: QueueName, Value: !GetAtt FailureQueue.QueueName }]
    DeadJobsAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *queueNotEmpty
        AlarmDescription: A regrade job failed on every try. Mend the cause, then run "late-for-work replay".
        Dimensions: [{ Name: QueueName, Value: !GetAtt DeadJobQueue.QueueName }]
    AnswersChangedAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *ourMetric
        AlarmDescription: A regrade found a stored answer or verdict that was different. Run "late-for-work regrade --list".
        MetricName: RegradeChanged
    RegradeFailedAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *ourMetric
        AlarmDescription: A regrade could not grade some tests, or found the solver broken. Run "late-for-work regrade --list".
        MetricName: RegradeFailed
    RegradeIncompleteAlarm:
      Type: AWS::CloudWatch::Alarm
      Properties:
        <<: *ourMetric
        AlarmDescription: A regrade left part of the bucket out. Run "late-for-work regrade --list".
        MetricName: RegradeIncomplete
    RegradeOverdueAlarm:
      Type: AWS::CloudWatch::Alarm
      Condition: HasOverdueAlarm
      Properties:
        <<: *ourMetric
        AlarmDescription: No regrade of the whole bucket has finished on schedule.
        MetricName: FullRegrades
        Period: 3600
        EvaluationPeriods: ${param:regradeOverdueHours}
        Threshold: 1
        ComparisonOperator: LessThanThreshold
        TreatMissingData: breaching

  # The framework adds HttpApiUrl.
  Outputs:
    InputBucketName: { Value: !Ref InputBucket }
    OutputBucketName: { Value: !Ref OutputBucket }
    WorkBucketName: { Value: !Ref WorkBucket }
    # The commands take this as the sign that the stack keeps a record of changed answers.
    ChangesPrefix: { Value: changes/ }
    RegradeFunctionName: { Value: !Ref RegradeLambdaFunction }
    FailureQueueUrl: { Value: !Ref FailureQueue }
    DeadJobQueueUrl: { Value: !Ref DeadJobQueue }
    AlarmTopicArn: { Value: !Ref AlarmTopic }
    BudgetFunctionName: { Value: !Ref BudgetLambdaFunction }
    MemoryLimit: { Value: "${param:memoryLimit}" }
    RegradeOverdueHours: { Value: "${param:regradeOverdueHours}", Condition: HasOverdueAlarm }
