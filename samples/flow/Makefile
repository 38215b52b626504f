# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra

flow: flow.o

flow.o: ../common/sample.h

clean:
	$(RM) flow *.o

.PHONY: clean
