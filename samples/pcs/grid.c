/* The hexagonal torus, in axial coordinates: cell (row, column) is LP row * side + column. */
#include "pcs.h"

enum { NEIGHBOURS = 6 };

twc_id random_neighbour(twc_id cell)
{
    static const struct {
        int rows, columns;
    } steps[NEIGHBOURS] = {{0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, -1}, {-1, 1}};
    long side = network.side;
    uint64_t direction = twc_below(NEIGHBOURS);
    long row = ((long)cell / side + steps[direction].rows + side) % side;
    long column = ((long)cell % side + steps[direction].columns + side) % side;
    return (twc_id)(row * side + column);
}
