# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra
LDLIBS = -lm

hypercube: hypercube.o

hypercube.o: ../common/sample.h

clean:
	$(RM) hypercube *.o

.PHONY: clean
