/* libwfsmix: stereo music to wave field synthesis. */
#ifndef WFSMIX_WFSMIX_H
#define WFSMIX_WFSMIX_H

#endif
