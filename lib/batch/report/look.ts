/** The colours and the type that the page and the reports share. */
export const LOOK = `
:root {
  color-scheme: light dark;
  --paper: light-dark(#fff, #14171c);
  --ink: light-dark(#1b1f24, #e8eaed);
  --soft: light-dark(#555e69, #a6aeb9);
  --rule: light-dark(#d5dae0, #363d47);
  --panel: light-dark(#f3f5f7, #1e232b);
  --green: light-dark(#12916b, #3ecf9f);
  --red: light-dark(#d9432a, #f0705a);
  --pale-red: light-dark(#fbd9d2, #54261f);
  --best: light-dark(#1348b8, #8ab8ff);
  --tried: light-dark(#1b1f24, #e8eaed);
}
* { box-sizing: border-box; }
body {
  max-width: 76rem;
  margin: 0 auto;
  padding: 1rem 1rem 3rem;
  font: 16px / 1.45 system-ui, sans-serif;
  color: var(--ink);
  background: var(--paper);
}
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 1.5rem 0 0.5rem; font-size: 1.1rem; }
p { margin: 0.4rem 0; overflow-wrap: anywhere; }
a { color: var(--best); }
:focus-visible { outline: 3px solid var(--best); outline-offset: 1px; }
`;
