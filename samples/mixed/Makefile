# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra

mixed: mixed.o

mixed.o: ../common/sample.h

clean:
	$(RM) mixed *.o

.PHONY: clean
