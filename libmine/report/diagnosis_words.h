/* The first screen in words, for the page and for the terminal. */
#ifndef REPORT_DIAGNOSIS_WORDS_H
#define REPORT_DIAGNOSIS_WORDS_H

#include "report/diagnosis.h"

#define NOTHING_TO_FIX "Nothing to fix: no change that was tried gains a point of hits or of bytes."

prose say_overview(const log_overview *overview);
/* Empty if the log has no verdicts. */
prose say_logged_ratios(const log_overview *overview);
/* Its name, with private values masked, and how many queries it had. */
prose say_costly_url(const mine_costly_url *url);

/* Gives the runtime the whole first screen, as a summary. */
void diagnosis_summarize(const report_diagnosis *diagnosis, const mine_runtime *runtime);

#endif
