package spin

import _ "lockgrade/skeletons/kit/futex"
