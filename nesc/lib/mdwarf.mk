# Include this in a TinyOS application's Makefile, before TinyOS's own rules, to use MDwarfC.
#
#   PERIOD     in 1/1024 s                    ALGORITHM  mdwarf or mdwarf-plus
#   GUARD      in 1/1024 s                    BETA       the saving gain
#   MAC        stock, exact or sleep
#   PAYLOAD    TOSH_DATA_LENGTH, which every mote and the BaseStation must share
#   CAPACITY   how many nodes within two hops a mote remembers; one that sleeps needs a byte more for each

PERIOD ?= 1024
GUARD ?= 16
BETA ?= 0
ALGORITHM ?= mdwarf
MAC ?= stock
PAYLOAD ?= 28
CAPACITY ?= $(if $(filter sleep,$(MAC)),120,128)

MDWARF_LIB := $(dir $(lastword $(MAKEFILE_LIST)))
MDWARF_NAME_mdwarf := MDWARF_PUBLISHED
MDWARF_NAME_mdwarf-plus := MDWARF_PLUS
MDWARF_MODE_stock := MDWARF_MAC_STOCK
MDWARF_MODE_exact := MDWARF_MAC_EXACT
MDWARF_MODE_sleep := MDWARF_MAC_SLEEP

CFLAGS += -I$(MDWARF_LIB) -I$(MDWARF_LIB)private -DTOSH_DATA_LENGTH=$(PAYLOAD)
CFLAGS += -DMDWARF_PERIOD=$(PERIOD) -DMDWARF_GUARD=$(GUARD) -DMDWARF_BETA=$(BETA) -DMDWARF_CAPACITY=$(CAPACITY)
CFLAGS += -DMDWARF_ALGORITHM=$(or $(MDWARF_NAME_$(ALGORITHM)),$(error ALGORITHM is mdwarf or mdwarf-plus))
CFLAGS += -DMDWARF_MAC=$(or $(MDWARF_MODE_$(MAC)),$(error MAC is stock, exact or sleep))
