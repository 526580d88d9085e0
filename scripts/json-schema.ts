import { toJsonSchema } from "@valibot/to-json-schema";
import { jobSchema } from "../src/schema/job.ts";

export const jsonSchema = {
  title: "An mlmc-webgpu job",
  ...toJsonSchema(jobSchema, { typeMode: "input" }),
};
