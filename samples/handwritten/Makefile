# The PHOLD and ATM samples with reverse code written by hand, to measure generated code against.
# Build with a plain compiler and twcc on PATH: make. Run with --strategy=reverse.
TWCC = twcc
CFLAGS = -O2 -Wall -Wextra $(shell $(TWCC) --cflags)
LDLIBS = $(shell $(TWCC) --libs)

all: atm phold

atm: atm.o
phold: phold.o

atm.o: ../atm/atm.c ../common/sample.h pairs.h
phold.o: ../phold/phold.c ../common/sample.h pairs.h

clean:
	$(RM) atm phold *.o

.PHONY: all clean
