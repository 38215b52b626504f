# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra
LDLIBS = -lm

phold-variants: phold-variants.o

phold-variants.o: ../common/sample.h

clean:
	$(RM) phold-variants *.o

.PHONY: clean
