// clang-format and clang-tidy on the C++. With --format, it rewrites the files instead.
// Arguments that name files limit clang-tidy to those.
import { execFile, execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';

const files = ['native', 'test/native', 'lib', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(cpp|h|inc)$/.test(file))
    .map((file) => `${folder}/${file}`),
);
const given = process.argv.slice(2);

async function tidy(queue: string[]): Promise<void> {
  for (let file = queue.pop(); file !== undefined; file = queue.pop()) {
    try {
      await promisify(execFile)('clang-tidy', ['-p', 'build', '--quiet', file]);
    } catch (error) {
      console.error((error as { stdout?: string }).stdout || error);
      process.exitCode = 1;
    }
  }
}

if (given.includes('--format')) {
  execFileSync('clang-format', ['-i', ...files], { stdio: 'inherit' });
} else {
  execFileSync('clang-format', ['--dry-run', '--Werror', ...files], { stdio: 'inherit' });
  const queue = given.length > 0 ? given : files.filter((file) => file.endsWith('.cpp'));
  await Promise.all(Array.from({ length: availableParallelism() }, () => tidy(queue)));
}
