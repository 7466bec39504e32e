/* A program for the guest to run: exits with 1 if the kernel started it in secure mode, else 0. */
#define AT_SECURE 23

__asm__(".globl _start\n_start: mov %rsp, %rdi\n call report");

void report(long *stack) {
    long *entry = stack + stack[0] + 2; /* past argc, argv and its null */
    while (*entry++) continue;          /* past the environment */
    while (entry[0] != AT_SECURE) entry += 2;
    __asm__ volatile("syscall" : : "a"(60), "D"(entry[1]));
}
