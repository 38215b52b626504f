/* The network's parameters and its set-up. Times are in seconds. */
#include "pcs.h"

#include "../common/sample.h"

network_parameters network = {
    .side = 32, .channels = 32, .call_gap = 5, .call_length = 120, .residence = 180};

int main(int argc, char **argv)
{
    static double duration = 5000;
    twc_param_long("side", &network.side, "cells along each side of the torus");
    twc_param_long("channels", &network.channels, "channels in a cell, at most 256");
    twc_param_double("call-gap", &network.call_gap, "mean time between a cell's new calls");
    twc_param_double("call-length", &network.call_length, "mean length of a call");
    twc_param_double("residence", &network.residence, "mean time that a caller stays in a cell");
    twc_param_double("duration", &duration, "simulated time");
    twc_init(&argc, argv);
    require_no_arguments(argc, argv);
    require(network.side > 0, "--side must be positive");
    require(network.channels > 0 && network.channels <= MAX_CHANNELS,
            "--channels must be between 1 and 256");
    require(network.call_gap > 0 && network.call_length > 0 && network.residence > 0,
            "--call-gap, --call-length and --residence must be positive");

    twc_add_lps(&cell_type, (twc_id)(network.side * network.side));
    return twc_run(duration);
}
