// Sends files to the server, which keeps them until they are taken in or discarded.
import { attempt, button, make, working } from "../dom.js";
import { call } from "../server.js";

/** @param {string} address */
export function go(address) {
  return working(async () => {
    if (location.hash === address) return;
    location.hash = address;
    await new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
  });
}

/** @param {File[]} files @param {string | null} plant the one that they are a fresh export of @param {About} about */
export function openFiles(files, plant, about) {
  if (files.length > about.most_files || files.reduce((sum, file) => sum + file.size, 0) > about.largest_upload) {
    const limit = `${about.most_files} files with ${about.largest_upload / 2 ** 20} MiB in all`;
    throw new Error(`The page takes up to ${limit}. The command line takes more.`);
  }
  return working(async () => {
    const { id } = await call("/page/uploads", { files: await Promise.all(files.map(encoded)), plant });
    await go(`#/files/${id}`);
  });
}

/** @param {string} text @param {string | null} plant @param {About} about */
export function fileButton(text, plant, about) {
  const input = make("input", { type: "file", multiple: true, hidden: true });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length) attempt(() => openFiles(files, plant, about));
  };
  const choose = button(text, () => input.click());
  return make("span", {}, choose, input);
}

/** @param {File} file */
function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () =>
      resolve({ name: file.name, content: file.size ? String(reader.result).split(",").pop() : "" });
    reader.onerror = () => reject(new Error(`'${file.name}' cannot be opened. If it is a folder, choose its files.`));
    reader.readAsDataURL(file);
  });
}
