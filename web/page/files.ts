/** Files into the page and out of it. */

import type { PickedFile } from "./messages.js";

/** How long a browser is given to start a download, in milliseconds. */
const DOWNLOAD_PATIENCE = 60_000;

/** Calls `open` with whatever is dropped on the page, and shows `overlay` while files are over it. */
export function listenForDrops(overlay: HTMLElement, open: (files: Promise<PickedFile[]>) => void): void {
  addEventListener("dragover", (event) => {
    event.preventDefault();
    overlay.hidden = !event.dataTransfer?.types.includes("Files");
  });
  addEventListener("dragleave", (event) => {
    overlay.hidden ||= event.relatedTarget === null;
  });
  addEventListener("drop", (event) => {
    event.preventDefault();
    overlay.hidden = true;
    // The items are gone once this handler has returned.
    const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry === null ? picked([item.getAsFile()].filter((file) => file !== null)) : filesIn(entry);
    });
    if (found.length > 0) {
      open(Promise.all(found).then((lists) => lists.flat()));
    }
  });
}

export function picked(files: Iterable<File>): PickedFile[] {
  return [...files].map((file) => ({ path: file.name, file }));
}

async function filesIn(entry: FileSystemEntry): Promise<PickedFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: PickedFile[] = [];
  // A folder is listed a part at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) {
      return files;
    }
    files.push(...(await Promise.all(entries.map(filesIn))).flat());
  }
}

export function save(name: string, bytes: Uint8Array<ArrayBuffer>, type: string): void {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([bytes], { type }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_PATIENCE);
}
