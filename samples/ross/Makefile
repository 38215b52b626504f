# Build with: make CC='twcc --target=ross'
# Run with:   mpirun -np 2 ./airports --synch=3 --end=1000
CFLAGS = -O2 -Wall -Wextra $(shell pkg-config --cflags ross)
LDLIBS = $(shell pkg-config --libs ross)

airports: airports.o

clean:
	$(RM) airports *.o ross.csv

.PHONY: clean
