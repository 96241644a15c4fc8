/** The terms of all that an executable carries. A build replaces this file with the result. */
export async function notices(): Promise<string> {
  const script = import.meta.url.replace(/src\/cli\/notices\.ts$/, "scripts/build/notices.ts");
  return (await import(script)).collectNotices();
}
