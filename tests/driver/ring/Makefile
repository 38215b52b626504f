# An ordinary Makefile that knows nothing of twcc: a static library and dependency files.
CFLAGS = -O1 -g -Wall -Wextra -Werror -MMD -MP

ring: objects/ring.o libtally.a
	$(CC) -o $@ $< -L. -ltally

libtally.a: objects/tally.o
	$(AR) rcs $@ $^

objects/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -c $< -o $@

-include $(wildcard objects/*.d)
