/** The problem in our own words. Mathematics is TeX between dollar signs, simple enough to read as plain text too. */
const SECTIONS: Record<string, string[]> = {
  '': [
    'You drive to work along a road with $n$ traffic lights, and you would like to spend as little time in the car as you can.',
    'All the lights share a cycle of $t$ seconds. Light $i$ is green for the first $g_i$ seconds of its cycle and red for the rest, and at time $0$ it is $c_i$ seconds into its cycle. So it is green during second $x$ exactly when the remainder of $x + c_i$ on division by $t$ is less than $g_i$.',
    'At a red light you wait until it turns green. If you arrive just as a light changes, you obey its new colour. The drive from light $i$ to light $i + 1$ takes $d_i$ seconds.',
    'You choose the whole second, $0$ or later, at which you are at light $1$. The trip begins then, and ends as you pass light $n$. How short can it be, waiting included?',
  ],
  Input: [
    'The first line has two integers $n$ and $t$ ($2 \\le n \\le 200000$, $2 \\le t \\le 10^9$).',
    'Each of the next $n$ lines describes a light, with two integers $g_i$ and $c_i$ ($1 \\le g_i < t$, $0 \\le c_i < t$).',
    'The last line has the $n - 1$ integers $d_i$ in order ($0 \\le d_i \\le 10^9$).',
  ],
  Output: ['Print one integer: the length of the shortest trip, in seconds.'],
};

export const TITLE = 'Late For Work';

interface Style {
  title: string;
  heading(text: string): string;
  formula(tex: string): string;
}

const STYLES = {
  tex: { title: `\\problemname{${TITLE}}`, heading: (text) => `\\section*{${text}}`, formula: (tex) => `$${tex}$` },
  text: { title: TITLE, heading: (text) => text.toUpperCase(), formula: (tex) => tex.replaceAll('\\le', '<=') },
  dmoj: { title: `# ${TITLE}`, heading: (text) => `## ${text} Specification`, formula: (tex) => `~${tex}~` },
} satisfies Record<string, Style>;

export function statement(style: keyof typeof STYLES): string {
  const { title, heading, formula } = STYLES[style];
  const blocks = Object.entries(SECTIONS).flatMap(([name, paragraphs]) => [
    name ? heading(name) : title,
    ...paragraphs.map((text) => text.replace(/\$(.+?)\$/g, (_, tex: string) => formula(tex))),
  ]);
  return `${blocks.join('\n\n')}\n`;
}
