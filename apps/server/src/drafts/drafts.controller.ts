import {
  Plant,
  submissionSchema,
  toSubmission,
  type DraftVerdict,
  type LoggedEvent,
  type SubmissionBody,
  type Upload,
} from '@aircut/runtime';
import {
  Body,
  Controller,
  Get,
  Header,
  Param,
  Post,
  Query,
  StreamableFile,
  UploadedFiles,
} from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { bytesOf } from '../http/openapi.js';
import { TakesUploads } from '../http/uploads.js';
import { pageQuery, waitQuery, type PageQuery, type WaitQuery } from '../http/validation.js';
import { followedVerdict } from '../runs/schemas.js';
import { eventPageSchema } from '../twins/schemas.js';

const keySchema = z
  .string()
  .regex(/^[\w-]{1,64}$/, "a draft's key must be 1 to 64 letters, digits, hyphens or underscores")
  .describe('Any name that you choose for the draft');

const draftVerdict = followedVerdict.extend({
  resumedAt: z
    .object({ line: z.int(), time: z.number() })
    .optional()
    .describe('All before this was taken from the check before, since the edit could not have changed it'),
});

@ApiTags('drafts')
@Controller('api/drafts')
export class DraftsController {
  constructor(private readonly plant: Plant) {}

  @Post(':id')
  @ApiOperation({ summary: "Check a job without storing it, in place of that draft's last check" })
  @ApiCreatedResponse({ standardSchema: draftVerdict })
  @TakesUploads()
  submit(
    @Param('id', { schema: keySchema }) key: string,
    @Body({ schema: submissionSchema }) body: SubmissionBody,
    @Query({ schema: waitQuery }) { wait }: WaitQuery,
    @UploadedFiles() uploads?: Upload[],
  ): Promise<DraftVerdict> {
    return this.plant.drafts.submit(key, toSubmission(body, uploads), wait);
  }

  @Get(':id')
  @ApiOperation({ summary: "A check's progress or verdict, by the `run` that its answer gave" })
  @ApiOkResponse({ standardSchema: draftVerdict })
  verdict(@Param('id') id: string): DraftVerdict {
    return this.plant.drafts.verdict(id);
  }

  @Get(':id/events')
  @ApiOperation({ summary: "A page of a check's events so far" })
  @ApiOkResponse({ standardSchema: eventPageSchema })
  events(
    @Param('id') id: string,
    @Query({ schema: pageQuery }) { from, limit, types }: PageQuery,
  ): { events: LoggedEvent[] } {
    return { events: this.plant.drafts.events(id, { after: from, limit, types: types?.split(',') }) };
  }

  @Get(':id/inputs/:hash')
  @ApiOperation({ summary: 'An input of a check, by the hash that an event or a setup gives' })
  @ApiOkResponse(bytesOf('application/octet-stream'))
  @Header('Cache-Control', 'no-store')
  input(@Param('id') id: string, @Param('hash') hash: string): StreamableFile {
    return new StreamableFile(this.plant.drafts.input(id, hash));
  }
}
