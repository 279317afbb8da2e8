// Lines of words, in which a colon opens an indented block.
grammar Outline;

// No lexer rule makes these; token_stream.rs puts them in.
tokens { INDENT, DEDENT }

file  : NEWLINE? block EOF ;
block : line+ ;
line  : WORD+ (NEWLINE | ':' NEWLINE INDENT block DEDENT) ;

WORD    : [\p{L}\p{N}]+ ;
NEWLINE : (' '* '\r'? '\n')+ ' '* ;
SPACE   : ' ' -> skip ;
