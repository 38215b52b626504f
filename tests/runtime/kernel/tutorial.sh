# Follows docs/tutorial.md: its model, and then each of its commands.
source "$TWCC_SOURCE/tests/common.sh"

blocks() {
    sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$TWCC_SOURCE/docs/tutorial.md"
}

blocks c >shops.c
blocks sh >commands.sh
bash -eo pipefail commands.sh >log 2>&1 || fail "$(tail -20 log)"
expect_text sequential.txt 'has served 460'
expect_text shops.tw.c run_shop__reverse
expect_text shops.html '<svg'
expect_text log '[1-9][0-9]* rollbacks'
