import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { chromiumPath } from '../support/chromium.js';

const types = { '.html': 'text/html', '.js': 'text/javascript' };

/** Serves a folder to Chromium for as long as the tests last. Returns a function that opens a page. */
export function browse(folder: string) {
  const server = createServer((request, response) => {
    const file = join(folder, new URL(request.url, 'http://localhost').pathname);
    if (!existsSync(file)) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': types[extname(file)] }).end(readFileSync(file));
  });
  let browser;
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await chromium.launch({ executablePath: chromiumPath });
  });
  afterAll(async () => {
    await browser.close();
    server.close();
  });

  /** `said` collects all that the page logs or throws, and any request to another origin. */
  return async (name: string) => {
    const origin = `http://127.0.0.1:${server.address().port}`;
    const page = await browser.newPage();
    const said = [];
    page.on('console', (message) => said.push(message.text()));
    page.on('pageerror', (error) => said.push(String(error)));
    page.on('request', (request) => request.url().includes(origin) || said.push(request.url()));
    await page.goto(`${origin}/${name}`);
    return { page, said };
  };
}
