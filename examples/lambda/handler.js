// An AWS Lambda handler behind a function URL. It takes { A, b, penalty, lambda, noise } as JSON.
// npx esbuild examples/lambda/handler.js --bundle --minify --platform=node --outfile=out/lambda/index.js
import { Buffer } from 'node:buffer';
import { solve, WellposedError } from 'wellposed';

/** Time for the step in progress and for the answer, in milliseconds. */
const RESERVE = 200;

const reply = (statusCode, value) => ({
  statusCode,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(value),
});

export async function handler(event, context) {
  try {
    // Lambda encodes a body whose content type it does not know as text, such as curl's default.
    const text = event.isBase64Encoded ? Buffer.from(event.body, 'base64').toString() : event.body;
    const { A, b, penalty, lambda, noise } = JSON.parse(text) ?? {};
    const timeLimit = Math.max(0, context.getRemainingTimeInMillis() - RESERVE);
    const result = solve(A, b, { penalty, lambda, noise, timeLimit });
    return reply(200, { ...result, x: Array.from(result.x) });
  } catch (error) {
    if (error instanceof SyntaxError) return reply(400, { code: 'INVALID_JSON', message: error.message });
    if (error instanceof WellposedError) return reply(400, { code: error.code, message: error.message });
    throw error;
  }
}
