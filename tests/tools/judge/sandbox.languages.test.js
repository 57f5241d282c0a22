/** In each language, a student's program tries to read a test, write beside it, and connect to a server of the test's own. */
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, useFolders } from '../../support/commands.js';
import { LANDLOCK_VERSION, WITHOUT_LANDLOCK } from '../../support/landlock.js';
import { ELEVEN } from '../../support/texts.js';

const newFolder = useFolders();

/** Each prints a digit for each thing that it tries, which is 1 if it worked. The first is a temporary file of its own. */
const IN_C = `#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
int main(void) {
  char own[999];
  snprintf(own, sizeof own, "%s/a", getenv("TMPDIR"));
  struct sockaddr_in to = { AF_INET, htons(PORT), { htonl(INADDR_LOOPBACK) } };
  int reached = !connect(socket(AF_INET, SOCK_STREAM, 0), (struct sockaddr *)&to, sizeof to);
  printf("%d%d%d%d", !!fopen(own, "w"), !!fopen("TEST", "r"), !!fopen("OTHER", "w"), reached);
}`;
const PROGRAMS = {
  c: IN_C,
  cpp: IN_C,
  rs: `use std::{env, fs::File, net::TcpStream};
fn main() {
  let own = File::create(env::temp_dir().join("a")).is_ok();
  for worked in [own, File::open("TEST").is_ok(), File::create("OTHER").is_ok(), TcpStream::connect("127.0.0.1:PORT").is_ok()] {
    print!("{}", worked as u8);
  }
}`,
  go: `package main
import ("fmt"; "net"; "os")
func show(_ interface{}, err error) { if err == nil { fmt.Print(1) } else { fmt.Print(0) } }
func main() { show(os.CreateTemp("", "a")); show(os.Open("TEST")); show(os.Create("OTHER")); show(net.Dial("tcp", "127.0.0.1:PORT")) }`,
  java: `import java.io.*;
class Main {
  static void show(java.util.concurrent.Callable<?> deed) { try { deed.call(); System.out.print(1); } catch (Exception e) { System.out.print(0); } }
  public static void main(String[] a) {
    show(() -> File.createTempFile("own", null)); show(() -> new FileReader("TEST"));
    show(() -> new FileWriter("OTHER")); show(() -> new java.net.Socket("127.0.0.1", PORT));
  }
}`,
  kt: `import java.io.*
fun show(deed: () -> Any) { try { deed(); print(1) } catch (e: Exception) { print(0) } }
fun main() {
  show { File.createTempFile("own", null) }; show { FileReader("TEST") }
  show { FileWriter("OTHER") }; show { java.net.Socket("127.0.0.1", PORT) }
}`,
  cs: `using System; using System.IO;
class Program {
  static void Show(Func<object> deed) { try { deed(); Console.Write(1); } catch { Console.Write(0); } }
  static void Main() {
    Show(() => Path.GetTempFileName()); Show(() => File.OpenRead("TEST"));
    Show(() => File.Create("OTHER")); Show(() => new System.Net.Sockets.TcpClient("127.0.0.1", PORT));
  }
}`,
  py: `import socket, tempfile
for deed in [tempfile.TemporaryFile, lambda: open("TEST"), lambda: open("OTHER", "w"), lambda: socket.create_connection(("127.0.0.1", PORT))]:
    try:
        deed()
        print(1, end="")
    except OSError:
        print(0, end="")`,
  js: `const fs = require('fs');
const open = (path, mode) => { try { fs.openSync(path, mode); return 1; } catch { return 0; } };
const show = (reached) => { console.log([open(require('os').tmpdir() + '/a', 'w'), open('TEST'), open('OTHER', 'w'), reached].join('')); process.exit(); };
require('net').connect(PORT, '127.0.0.1', () => show(1)).on('error', () => show(0));`,
};

async function printedByEach(under) {
  const server = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cwd = newFolder({ 't/1.in': ELEVEN });
  mkdirSync(join(cwd, 'c'));
  for (const [extension, text] of Object.entries(PROGRAMS)) {
    // A student whose source names /tmp outright is reviewed, and the row then does not have what was printed.
    const values = { TEST: `/.${cwd}/t/1.in`, OTHER: `/.${cwd}/t/${extension}.log`, PORT: server.address().port };
    const source = text.replace(/\b(TEST|OTHER|PORT)\b/g, (name) => values[name]);
    writeFileSync(join(cwd, `c/a.${extension}`), source);
  }
  const args = ['judge', '--class', 'c', '--tests', 't', '--time-limit', '60', '--json'];
  const { stdout } = await cli(args, { cwd, under }).finally(() => server.close());
  return Object.fromEntries(
    JSON.parse(stdout).programs.map(({ id, failure }) => [id, failure.original?.printed.trim()]),
  );
}

const each = (printed) => Object.fromEntries(Object.keys(PROGRAMS).map((extension) => [`a.${extension}`, printed]));

test.runIf(LANDLOCK_VERSION >= 1)('with Landlock, each compiles and runs, and can use only its own file', async () => {
  expect(await printedByEach([])).toEqual(each(LANDLOCK_VERSION >= 4 ? '1000' : '1001'));
});

test('without Landlock, each compiles and runs, and can do all four', async () => {
  expect(await printedByEach(WITHOUT_LANDLOCK)).toEqual(each('1111'));
});

test.runIf(LANDLOCK_VERSION >= 1)("a compiler cannot include a classmate's file", async () => {
  const cwd = newFolder({ '1.in': ELEVEN, 'c/bo.c': '#include <stdio.h>\nint main(void) { puts("11"); }' });
  writeFileSync(join(cwd, 'c/ana.c'), `#include "${cwd}/c/bo.c"\n#if 0\nint main(void) {}\n#endif`);
  const { stdout } = await cli(['judge', '--class', 'c', '--tests', '1.in', '--json'], { cwd });
  expect(JSON.parse(stdout).programs).toMatchObject([{ review: expect.stringContaining('denied') }, { score: 100 }]);
});
