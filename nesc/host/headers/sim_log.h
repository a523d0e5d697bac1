/* dbg(CHANNELS, FORMAT, ...) and its kin. Arguments are always evaluated, so --dbg changes no run. */
#ifndef HOST_SIM_LOG_H
#define HOST_SIM_LOG_H

#if defined(TOSSIM) && !defined(TOSSIM_NO_DEBUG)
#ifdef HOST_DBG_NEEDS_NO_SEMICOLON
/* On a mote dbg is nothing, so a program may leave that out. What follows it is then the else. */
#define HOST_DBG(...) if (host_dbg(__VA_ARGS__), 0) {} else
#else
#define HOST_DBG(...) host_dbg(__VA_ARGS__)
#endif
#define dbg(...) HOST_DBG(HOST_DEBUG, __VA_ARGS__)
#define dbgerror(...) HOST_DBG(HOST_ERROR, __VA_ARGS__)
#define dbg_clear(...) HOST_DBG(HOST_BARE, __VA_ARGS__)
#define dbgerror_clear(...) HOST_DBG(HOST_BARE, __VA_ARGS__)
#else
#define dbg(...)
#define dbgerror(...)
#define dbg_clear(...)
#define dbgerror_clear(...)
#endif

/* A line that TOSSIM itself prints, in its words, since scripts parse them. */
#define host_tossim_dbg(channel, ...) \
  if (host_like_tossim && host_is_named(channel)) { dbg(channel, __VA_ARGS__); } else (void)0

#endif
