// Saves the demo's mail as JSON Lines, and has the command report on it.
// Run it with: npx tsx examples/mail-report.ts report.html
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadMail } from './mail.js';

const lines = Object.values(loadMail()).flatMap(({ texts, labels }) =>
  texts.map((text, i) => JSON.stringify({ label: labels[i], text })),
);
const folder = mkdtempSync(join(tmpdir(), 'fisher-mail-'));
try {
  const data = join(folder, 'mail.jsonl');
  writeFileSync(data, lines.join('\n'));
  const command = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  const report = ['--report', process.argv.at(2) ?? 'report.html'];
  execFileSync(process.execPath, [command, 'evaluate', data, '--task', 'auto', ...report], {
    stdio: 'inherit',
  });
} finally {
  rmSync(folder, { recursive: true });
}
