(export area perimeter)
