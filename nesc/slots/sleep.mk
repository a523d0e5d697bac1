# Include this in a TinyOS application's Makefile, before TinyOS's own rules, to run it on sleeping slots.
SLOTS_MAC := MDWARF_MAC_SLEEP
include $(dir $(lastword $(MAKEFILE_LIST)))private/slots.mk
