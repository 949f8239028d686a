/** EPROM sets and the HRU II. */
import assert from 'node:assert/strict';
import { fromCorpus, type Session, type Tests } from './session';

/** The size and the pixels of a PNG file, as a digest. */
function digestOf(user: Session, path: string): Promise<string> {
  return user.page.evaluate(
    async (bytes) => {
      const picture = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const context = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
      context?.drawImage(picture, 0, 0);
      const pixels = context?.getImageData(0, 0, picture.width, picture.height).data;
      const digest = await crypto.subtle.digest('SHA-1', pixels ?? new ArrayBuffer(0));
      return [picture.width, picture.height, ...new Uint32Array(digest)].join(' ');
    },
    [...user.read(path)],
  );
}

export const chipTests: Tests = {
  'eproms: the ticked commands give the set that romtool builds, and it boots': async (user) => {
    user.shell(`diskimg format flex.dsk --type flex-40x20
      for name in hello other; do diskimg put flex.dsk "$ROOT/examples/hello.s19" --program --as $name; done
      echo text >broken.cmd && diskimg put flex.dsk broken.cmd`);
    await user.press('EPROMs');
    await user.open('flex.dsk');
    await user.press('Tick all');
    await user.see('Left out:');
    await user.see(/^HELLO OTHER EPCAT$/);
    await user.page.getByLabel('OTHER').uncheck();
    await user.see(/^HELLO EPCAT$/);
    user.shell(`unzip -q ${await user.receive('Download')} -d page
      romtool promdisk build -o ours flex.dsk/hello.cmd --epcat && diff -r page ours
      testboot --promdisk page --run HELLO --expect 'FROM AN EPROM' --screenshot ours.png`);

    await user.press('Boot the set');
    await user.seeOnScreen(/>>>/);
    await user.page.locator('.monitor textarea').pressSequentially('HELLO\n');
    await user.seeOnScreen(/HELLO FROM AN EPROM\s+>>>/);
    assert.equal(
      await digestOf(user, await user.receive('Screenshot')),
      await digestOf(user, 'ours.png'),
    );
  },

  'eproms: a real disk gives a whole set with FLEX in it': async (user) => {
    user.shell(`cp ${fromCorpus('flex/neil-flex283system_35tsssd.dsk')} flex.dsk`);
    await user.press('EPROMs');
    await user.open('flex.dsk');
    await user.field('Chips').selectOption('2764, 8K');
    await user.field('FLEX in socket 13').selectOption('From flex.dsk');
    await user.press('Tick all');
    await user.see('Socket 11');
    user.shell(`unzip -q ${await user.receive('Download')} -d page
      romtool promdisk build -o ours flex.dsk --flex flex.dsk --chip 2764 --epcat && diff -r page ours`);
  },

  'hru2: painting gives the PROM that romtool builds from a table': async (user) => {
    user.write('one.txt', '5 white red red blue\n');
    user.write('two.txt', '2 green red green cyan\n5 white red red blue\n');
    await user.press('HRU II');
    user.shell(`romtool hru2 verify ${await user.receive('Download the PROM')}`);
    await user.give('Open', 'one.txt');
    await user.page.getByTitle('Row 5, pen 0: white').waitFor();
    await user.field('green').check();
    await user.page.getByTitle('Row 2, pen 0:').click();
    await user.field('cyan').check();
    await user.page.getByTitle('Row 2, pen 2:').press('ArrowRight');
    await user.page.keyboard.press('Enter');
    await user.page.getByTitle('Row 2, pen 3: cyan').waitFor();
    assert.equal(await user.warnsOnLeaving(), true);
    user.shell(
      `romtool hru2 build two.txt -o ours.bin && cmp ours.bin ${await user.receive('Download the PROM')}`,
    );
  },
};
