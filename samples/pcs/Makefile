# Build with: make CC=twcc
CFLAGS = -O2 -Wall -Wextra
OBJECTS = pcs.o cell.o grid.o switchboard.o

pcs: $(OBJECTS)

$(OBJECTS): pcs.h ../common/sample.h

clean:
	$(RM) pcs *.o

.PHONY: clean
