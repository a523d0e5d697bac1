# Include this in a TinyOS application's Makefile, before TinyOS's own rules, to run it on exact slots.
SLOTS_MAC := MDWARF_MAC_EXACT
include $(dir $(lastword $(MAKEFILE_LIST)))private/slots.mk
