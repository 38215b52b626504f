/* `twcc compare`: runs a built model under every strategy and reports which suits it. */
#ifndef TWCC_COMPARE_H
#define TWCC_COMPARE_H

/* argv[0] is "compare". Returns the exit status. */
int compare_main(int argc, char **argv);

#endif
