# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra
LDLIBS = -lm

atm: atm.o

atm.o: ../common/sample.h

clean:
	$(RM) atm *.o

.PHONY: clean
