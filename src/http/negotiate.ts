import Negotiator from 'negotiator';
import type { BuiltinFormat } from '../builtin-format.ts';
import type { Format } from '../core/format/format.ts';
import { kindOf } from '../core/model/objects.ts';
import type { Preset } from '../core/preset.ts';
import { type Media, mediaOf } from './media-types.ts';
import { type AnyRequest, type Message, toMessage } from './message.ts';
import { type Settings, toSettings } from './options.ts';

/** What `negotiate` chose. `Name` is the names of formats. */
export interface BaseChoice<Name> {
  /** The name of a built-in format, or one of the `Format` objects in `formats`. `createCodec` takes either. */
  readonly format: Name | Format;
  /** The media type, under the alias that the client asked for. */
  readonly mediaType: string;
}

/** The parts of a request that the choice of a format depends on. */
type Preferences = Pick<Message, 'url' | 'header'>;

/** A request's headers, or the value of its Accept, which may be absent. */
export type Accept = Headers | string | null | undefined;

/** Chooses a format, and gives it by its name if it has one. */
export function negotiate<Name>(
  preset: Preset,
  request: AnyRequest | Accept,
  options?: object,
): BaseChoice<Name> | undefined {
  const settings = toSettings(preset, options);
  const media = choose(preferencesOf(request), settings.formats, settings);
  if (!media) return undefined;
  const { format, mediaType } = media;
  return { format: settings.named[format.name] === format ? (format.name as Name) : (format as Format), mediaType };
}

function preferencesOf(given: AnyRequest | Accept): Preferences {
  if (given == null || typeof given === 'string') return { header: () => given ?? '' };
  return kindOf(given) === 'Headers' ? preferencesOf((given as Headers).get('accept')) : toMessage(given as AnyRequest);
}

/** Chooses among the formats, by the URL's extension if that is allowed and known, and else by Accept. */
export function choose(
  request: Preferences,
  formats: readonly BuiltinFormat[],
  { extension, named }: Settings,
): Media | undefined {
  const asked = extension && byExtension(request.url ?? '', [...formats, ...Object.values(named)]);
  if (asked) return formats.includes(asked.format) ? asked : undefined;
  return byAccept(request.header('accept').trim() || '*/*', formats);
}

function byExtension(url: string, formats: readonly BuiltinFormat[]): Media | undefined {
  const path = (url.split(/[?#]/, 1)[0] as string).replace(/^\w+:\/\/[^/]*/, '').toLowerCase();
  const ends = (extension: string): boolean => path.endsWith(extension.toLowerCase());
  for (const format of formats) {
    if (format.streams?.extensions?.some(ends)) return mediaOf(format).find((media) => media.isSequence);
    if (format.extensions.some(ends)) return mediaOf(format)[0];
  }
  return undefined;
}

function byAccept(accept: string, formats: readonly BuiltinFormat[]): Media | undefined {
  const negotiator = new Negotiator({ headers: { accept } });
  const ranges = new Set(negotiator.mediaTypes().map((range) => range.toLowerCase()));
  const family = ({ mediaType }: Media): string => mediaType.replace(/\/.*/, '/*');
  // A client that refuses `application/json` and takes anything else does not mean `text/json`. So an alias is
  // offered only if Accept names it, or names a range such as `text/*` that no earlier type of the format is in.
  const isOffered = (media: Media, index: number, all: Media[]): boolean =>
    index === 0 ||
    ranges.has(media.mediaType) ||
    (ranges.has(family(media)) && all.findIndex((other) => family(other) === family(media)) === index);
  const offers = formats.flatMap((format) => mediaOf(format).filter(isOffered));
  // A range with a parameter matches only a type that has it too (RFC 9110, section 12.5.1).
  const types = offers.map(({ mediaType }) => `${mediaType};charset=utf-8`);
  return offers[types.indexOf(negotiator.mediaType(types) as string)];
}
