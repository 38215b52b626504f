# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra

phold: phold.o

phold.o: ../common/sample.h

clean:
	$(RM) phold *.o

.PHONY: clean
