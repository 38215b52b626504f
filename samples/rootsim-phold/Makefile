# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra
LDLIBS = -lm

rootsim-phold: rootsim-phold.o

rootsim-phold.o: ../common/sample.h

clean:
	$(RM) rootsim-phold *.o

.PHONY: clean
