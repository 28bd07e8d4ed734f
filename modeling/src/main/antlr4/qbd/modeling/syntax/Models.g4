// The .qbd language, the PRISM language, its properties, and the expressions that they share.
grammar Models;

// Which words are keywords depends on the language, so Dialect makes these tokens from names.
tokens {
    AND, OR, NOT, TRUE, FALSE, CONST,
    TRANSITION, FOR, RATE, MEASURE, UP, DOWN, SAME,
    CTMC, DTMC, SYSTEM, ENDSYSTEM, ENDINIT, INT, DOUBLE, BOOL, FORMULA, LABEL, GLOBAL, INIT, MODULE, ENDMODULE, REWARDS, ENDREWARDS,
    QUERY, FILTER, TEMPORAL, UNTIL, END_OF_BOUND
}

qbdFile : ((qbdConstant | qbdTransition | qbdMeasure) ';'*)* EOF ;
qbdConstant : CONST NAME '='? expression ;
qbdMeasure : MEASURE NAME '='? expression ;
qbdTransition
    : TRANSITION '(' transition=(UP | DOWN | SAME) ',' phase=expression ')' (FOR guard=expression)? RATE '='? rate=expression ;

prismFile : (CTMC | DTMC | constant | formula | label | GLOBAL variable | module | renaming | rewards | initial | system)* EOF ;
constant : (CONST (INT | DOUBLE | BOOL)? | DOUBLE) NAME ('=' expression)? ';' ;
formula : FORMULA NAME '=' expression ';' ;
label : LABEL STRING '=' expression ';' ;
variable : NAME ':' ('[' low=expression '..' high=expression ']' | BOOL | INT) (INIT start=expression)? ';' ;
module : MODULE NAME (variable | command)* ENDMODULE ;
renaming : MODULE name=NAME '=' base=NAME '[' rename (',' rename)* ']' ENDMODULE ;
rename : from=NAME '=' to=NAME ;
command : '[' action=NAME? ']' guard=expression '->' branch ('+' branch)* ';' ;
branch : (rate=expression ':')? (assignment ('&' assignment)* | TRUE) ;
assignment : '(' NAME '\'' '=' expression ')' ;
rewards : REWARDS STRING? reward* ENDREWARDS ;
reward : (onTransition='[' action=NAME? ']')? guard=expression ':' value=expression ';' ;

initial : INIT expression ENDINIT ;
system : SYSTEM STRING? composition ENDSYSTEM ;

composition
    : name=(NAME | STRING)                                                 # Named
    | '(' composition ')'                                                  # Grouped
    | composition '/' '{' NAME (',' NAME)* '}'                             # Hidden
    | composition '{' NAME '<' '-' NAME (',' NAME '<' '-' NAME)* '}'       # Relabelled
    | composition op='|' '[' NAME (',' NAME)* ']' '|' composition          # Parallel
    | composition op='||' composition                                      # Parallel
    | composition op='|||' composition                                     # Parallel
    ;

lone : expression EOF ;

statement
    : CONST type=NAME? name=NAME ('=' expression)? EOF                     # OwnConstant
    | (LABEL name=STRING | FORMULA name=NAME) '=' expression EOF           # OwnFormula
    | (name=STRING ':')? expression EOF                                    # Question
    ;
comparison : '=' '?' | sign=('<' | '<=' | '>=' | '>') expression ;
restriction : '{' expression '}' ('{' NAME '}')* ;
bound : ('[' expression ',' expression ']' | sign=('<' | '<=' | '>=' | '>' | '=') expression) END_OF_BOUND ;

expression
    : NUMBER                                                               # Number
    | (TRUE | FALSE)                                                       # Truth
    | STRING                                                               # Quoted
    | NAME '(' expression (',' expression)* ')'                            # Call
    | NAME                                                                 # Name
    | '(' expression ')'                                                   # Brackets
    | QUERY ('{' index=expression '}')? NAME? comparison?
      open='[' body=expression restriction? ']'                            # Query
    | FILTER '(' kind=(NAME | '+' | '&' | '|') (',' expression)* ')'       # Filter
    | <assoc=right> expression op='^' expression                           # Binary
    | op=('-' | '+') expression                                            # Prefix
    | expression op=('*' | '/') expression                                 # Binary
    | expression op=('+' | '-') expression                                 # Binary
    | expression op=('<' | '<=' | '>=' | '>') expression                   # Binary
    | expression op=('=' | '==' | '!=' | '<>') expression                  # Binary
    | op=('!' | NOT) expression                                            # Prefix
    | expression op=('&' | '&&' | AND) expression                          # Binary
    | expression op=('|' | '||' | OR) expression                           # Binary
    | expression op='<=>' expression                                       # Binary
    | expression op='=>' expression                                        # Binary
    | <assoc=right> expression '?' expression ':' expression               # Choice
    | op=TEMPORAL bound? right=expression                                  # Temporal
    | left=expression op=UNTIL bound? right=expression                     # Temporal
    ;

NUMBER : ([0-9]+ ('.' {_input.LA(1) != '.'}? [0-9]*)? | '.' [0-9]+) ([eE] [+-]? [0-9]+)? ;
NAME : [\p{L}_] [\p{L}0-9_]* ;
STRING : '"' ~["\r\n]* '"' ;
COMMENT : ('#' | '//') ~[\r\n]* -> skip ;
SPACE : [\p{White_Space}\u200B\uFEFF\u001A]+ -> skip ;
OTHER : . ;
