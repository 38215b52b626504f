#include "undo/thread.h"

__thread twc_thread_context twc_thread;
