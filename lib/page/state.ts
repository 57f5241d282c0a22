import type { View } from './diagram/frame.ts';
import type { ExaminedSubmission } from './editor/examine.ts';
import type { Submission } from './editor/submission.ts';

/** Everything that the page shows. Each control is drawn from this, and keeps no value of its own. */
export interface State extends View {
  submission: Submission;
  /** Undefined while the test is blank or is being solved. */
  examined?: ExaminedSubmission;
  /** The start that the user chose to try. It can be past the cycle, if an edit has shortened that. */
  start?: number;
  /** The light of the selected stop. */
  stop?: number;
  /** The box whose text made the last change. Only its text may differ from the state. */
  typing?: HTMLInputElement;
}
