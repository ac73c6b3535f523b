// What users give as `connection`, as ioredis's options. No message quotes a value: it may be a password.
import type { RedisOptions } from 'ioredis';
import { invalidArgument } from '../../core/errors.js';
import { isObject } from '../../core/options.js';

// A query gives only text, which ioredis would pass on as it is to sockets and timers.
const wholeNumberOption = /^(db|port|family|protocol|keepAlive|maxLoadingRetryTime|.*Timeout)$/;
const booleanOption =
  /^(tls|noDelay|lazyConnect|readOnly|stringNumbers|(enable|disable|auto|skip)[A-Z].*)$/;

function fromUrl(text: string): Record<string, unknown> | undefined {
  const url = URL.parse(text);
  if (!url || !/^rediss?:$/.test(url.protocol) || !url.hostname || !/^(\/\d*)?$/.test(url.pathname))
    return undefined;
  try {
    // As in ioredis, the query gives only what the rest of the URL leaves out.
    return {
      port: 6379,
      db: 0,
      ...Object.fromEntries(url.searchParams),
      host: url.hostname.replace(/^\[|\]$/g, ''),
      ...(url.port && { port: url.port }),
      ...(url.pathname.length > 1 && { db: url.pathname.slice(1) }),
      ...(url.username && { username: decodeURIComponent(url.username) }),
      ...(url.password && { password: decodeURIComponent(url.password) }),
      ...(url.protocol === 'rediss:' && { tls: {} }),
    };
  } catch {
    return undefined;
  }
}

function typedOption(option: string, value: unknown, name: string): unknown {
  if (typeof value !== 'string') return value;
  if (booleanOption.test(option) && /^(true|false)$/.test(value)) return value === 'true';
  if (option === 'family' && /^IPv[46]$/.test(value)) return Number(value.at(-1));
  if (!wholeNumberOption.test(option)) return value;
  if (/^\d+$/.test(value)) return Number(value);
  throw invalidArgument(`${option} in ${name} must be a whole number.`);
}

/** Takes a URL, ioredis's options with or without `url`, or a client whose options are copied. */
export function checkConnection(value: unknown, name: string): RedisOptions {
  if (isObject(value) && value.isCluster === true) {
    throw invalidArgument(
      `${name} is a Redis Cluster, which is not supported. Use a single server, or Sentinel.`,
    );
  }
  if (isObject(value) && typeof value.duplicate === 'function')
    return checkConnection(value.options, name);
  const { url, ...options } = isObject(value) ? value : { url: value ?? '' };
  const parsed = url === undefined ? {} : typeof url === 'string' && fromUrl(url);
  if (!parsed) {
    throw invalidArgument(
      `${name} must be a URL such as redis://:password@host:6379, with any special characters percent-encoded, or ioredis's options.`,
    );
  }
  return Object.fromEntries(
    Object.entries({ ...parsed, ...options }).map(([option, given]) => [
      option,
      typedOption(option, given, name),
    ]),
  );
}
