import { buffer } from 'node:stream/consumers';
import {
  Plant,
  runFilterSchema,
  runSummarySchema,
  submissionSchema,
  toSubmission,
  type SubmissionBody,
  type Upload,
  type LoggedEvent,
} from '@aircut/runtime';
import { type Replay, type RunSummary, type Verdict } from '@aircut/workflows';
import {
  Body,
  Controller,
  Get,
  Header,
  HttpCode,
  Param,
  Post,
  Query,
  Req,
  Res,
  StreamableFile,
  UploadedFiles,
} from '@nestjs/common';
import {
  ApiBody,
  ApiConsumes,
  ApiCreatedResponse,
  ApiOkResponse,
  ApiOperation,
  ApiTags,
} from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { BYTES, bytesOf } from '../http/openapi.js';
import { TakesUploads } from '../http/uploads.js';
import { pageQuery, waitQuery, type PageQuery, type WaitQuery } from '../http/validation.js';
import { eventPageSchema } from '../twins/schemas.js';
import { followedVerdict, replaySchema } from './schemas.js';

const listQuery = runFilterSchema.extend({
  usableAs: z.enum(['job', 'ghost']).optional().describe('Only verified jobs, or only runs that went well'),
  limit: z.coerce.number().int().min(1).max(10_000).default(100),
  offset: z.coerce.number().int().min(0).default(0),
});
const stateQuery = z.object({
  at: z.coerce.number().min(0).optional().describe('Seconds; the end unless given'),
});
const exportQuery = z.object({ format: z.enum(['mcap', 'csv', 'zip']).default('mcap') });

@ApiTags('runs')
@Controller('api')
export class RunsController {
  constructor(private readonly plant: Plant) {}

  @Post('runs')
  @ApiOperation({ summary: 'Verify a job, sent with its files as JSON or as a form' })
  @ApiCreatedResponse({ standardSchema: followedVerdict })
  @TakesUploads()
  submit(
    @Body({ schema: submissionSchema }) body: SubmissionBody,
    @Query({ schema: waitQuery }) { wait }: WaitQuery,
    @UploadedFiles() uploads?: Upload[],
  ): Promise<Verdict> {
    return this.plant.runs.submit(toSubmission(body, uploads), wait);
  }

  @Get('runs')
  @ApiOperation({ summary: 'List or search runs, newest first' })
  @ApiOkResponse({ standardSchema: z.object({ runs: z.array(runSummarySchema) }) })
  async list(
    @Query({ schema: listQuery }) search: z.infer<typeof listQuery>,
  ): Promise<{ runs: RunSummary[] }> {
    return { runs: await this.plant.runs.list(search) };
  }

  @Get('runs/:id')
  @ApiOperation({ summary: "A run's progress, or its verdict" })
  @ApiOkResponse({ standardSchema: followedVerdict })
  verdict(@Param('id') id: string): Promise<Verdict> {
    return this.plant.runs.verdict(id);
  }

  @Post('runs/:id/cancel')
  @HttpCode(200)
  @ApiOperation({ summary: 'End a run early' })
  @ApiOkResponse({ standardSchema: followedVerdict })
  cancel(@Param('id') id: string): Promise<Verdict> {
    return this.plant.runs.cancel(id);
  }

  @Get('runs/:id/state')
  @ApiOperation({ summary: 'The state of the machine at a time in a run' })
  @ApiOkResponse({ standardSchema: replaySchema })
  state(
    @Param('id') id: string,
    @Query({ schema: stateQuery }) { at }: z.infer<typeof stateQuery>,
  ): Promise<Replay> {
    return this.plant.runs.state(id, at);
  }

  @Get('runs/:id/events')
  @ApiOperation({ summary: "A page of a run's events" })
  @ApiOkResponse({ standardSchema: eventPageSchema })
  async events(
    @Param('id') id: string,
    @Query({ schema: pageQuery }) { from, limit, types }: PageQuery,
  ): Promise<{ events: LoggedEvent[] }> {
    return { events: await this.plant.runs.events(id, { after: from, limit, types: types?.split(',') }) };
  }

  @Get('runs/:id/export')
  @ApiOperation({ summary: 'A run as one MCAP file, its samples as CSV, or its job with its files as a zip' })
  @ApiOkResponse(bytesOf('application/octet-stream', 'text/csv', 'application/zip'))
  async export(
    @Param('id') id: string,
    @Query({ schema: exportQuery }) { format }: z.infer<typeof exportQuery>,
    @Res() response: Response,
  ): Promise<void> {
    const download = await this.plant.runs.export(id, format);
    response.attachment(download.name).type(download.type);
    const send = (bytes: Uint8Array): Promise<void> =>
      new Promise((resolve, reject) => response.write(bytes, (error) => (error ? reject(error) : resolve())));
    await download.write(send);
    response.end();
  }

  @Post('runs/import')
  @ApiOperation({ summary: 'Store an exported run, sent as the body' })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: BYTES })
  @ApiCreatedResponse({ standardSchema: runSummarySchema })
  async import(@Req() request: Request): Promise<RunSummary> {
    return this.plant.runs.import(await buffer(request));
  }

  @Get('inputs/:hash')
  @ApiOperation({ summary: 'A stored input, by the hash that an event or a setup gives' })
  @ApiOkResponse(bytesOf('application/octet-stream'))
  @Header('Cache-Control', 'private, max-age=86400')
  async input(@Param('hash') hash: string): Promise<StreamableFile> {
    return new StreamableFile(await this.plant.runs.input(hash));
  }
}
