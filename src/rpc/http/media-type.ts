/** Whether a Content-Type names a media type, whatever its letter case and parameters. */
export function hasType(header: string, mediaType: string): boolean {
  return header.split(';', 1)[0]?.trim().toLowerCase() === mediaType;
}
