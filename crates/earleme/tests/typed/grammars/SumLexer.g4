lexer grammar SumLexer;

NUMBER : [0-9]+ ;
TIMES  : '*' ;
PLUS   : '+' ;
MINUS  : '-' ;
OPEN   : '(' ;
CLOSE  : ')' ;
END    : ';' ;
SPACE  : ' '+ -> skip ;
