"""A mechanism's virtual-work equation, written out as at the blackboard: in numbers, or in a textbook's symbols."""
