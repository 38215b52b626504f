/* twc_run, for models written to twcc.h. */
#include "hosts/mpi/launch.h"
#include "kernel/options.h"
#include "kernel/run.h"
#include "twcc.h"

int twc_run(twc_time end)
{
    twc_read_environment();
    return twc_run_model(end, twc_join_ranks(__builtin_frame_address(0)));
}
