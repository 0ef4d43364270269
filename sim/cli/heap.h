/* How the process gets its heap. */
#pragma once

/* Makes large runs faster where the system allows it, and changes nothing else. Call it first. */
void heap_prefer_huge_pages(void);
