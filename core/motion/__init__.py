"""What two linked sensors say about each other: the joint centre, the heading between them, and the hinge axis."""
