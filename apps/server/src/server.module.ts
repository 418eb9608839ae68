import { Plant } from '@aircut/runtime';
import { JobService } from '@aircut/workflows';
import { Module, type DynamicModule } from '@nestjs/common';
import { Gate } from './access/gate.js';
import { Policy } from './access/policy.js';
import { SignInController } from './access/sign-in.controller.js';
import { DraftsController } from './drafts/drafts.controller.js';
import { InFlight } from './http/in-flight.js';
import { UnreadReplies } from './http/unread-replies.js';
import { logFault } from './http/problems.js';
import { JobsController } from './jobs/jobs.controller.js';
import { LiveGateway } from './live/live.gateway.js';
import { RunsController } from './runs/runs.controller.js';
import { Settings } from './settings.js';
import { Log } from './status/log.js';
import { Metrics } from './status/metrics.js';
import { StatusController } from './status/status.controller.js';
import { TwinsController } from './twins/twins.controller.js';

export interface Parts {
  readonly plant: Plant;
  readonly settings: Settings;
  readonly policy: Policy;
  readonly log: Log;
}

@Module({
  controllers: [
    TwinsController,
    RunsController,
    DraftsController,
    JobsController,
    StatusController,
    SignInController,
  ],
  providers: [LiveGateway, Metrics, Gate, InFlight, UnreadReplies],
})
export class ServerModule {
  static of({ plant, settings, policy, log }: Parts): DynamicModule {
    return {
      module: ServerModule,
      providers: [
        { provide: Plant, useValue: plant },
        { provide: JobService, useValue: new JobService(plant.pool, plant.location, logFault) },
        { provide: Settings, useValue: settings },
        { provide: Policy, useValue: policy },
        { provide: Log, useValue: log },
      ],
    };
  }
}
