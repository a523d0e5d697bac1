#ifndef HOST_LEDS_H
#define HOST_LEDS_H

enum { LEDS_LED0 = 1, LEDS_LED1 = 2, LEDS_LED2 = 4 };
/* For boards with more. */
enum { LEDS_LED3 = 8, LEDS_LED4 = 16, LEDS_LED5 = 32, LEDS_LED6 = 64, LEDS_LED7 = 128 };

#endif
